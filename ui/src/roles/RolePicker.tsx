import { Globe, Plus, X } from "lucide-react";
import { useState, type ReactElement, type ReactNode } from "react";

import type { FoundRole, Label } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button, ChoiceButton, IconButton } from "../components/Button";
import { LabelIcon, RemovableChip } from "../components/Chip";
import { CommandList, type Option } from "../components/CommandList";
import { Picker, PICKER_RANGE, pickerNote } from "../components/Picker";
import { visible } from "../lib/text";

/** As many as `find` gives. */
const MOST_FOUND = 12;

export function roleOption({ name, label, description }: FoundRole, run: () => void): Option {
  const content = (
    <>
      <LabelIcon label={label} />
      <span className="name">{visible(name)}</span>
      <span className="muted truncate">{description}</span>
    </>
  );
  return { key: JSON.stringify(["role", name]), content, run };
}

interface Choice {
  /** What is offered before anything is typed. A search covers every role. */
  labels: Label[];
  except?: string[];
  onPick: (role: string) => void;
  /** Given, PUBLIC is offered too. */
  onPickPublic?: () => void;
}

function Roles({ labels, except = [], onPick, onPickPublic, close }: Choice & { close: () => void }): ReactNode {
  const [search, setSearch] = useState("");
  const searching = search.trim() !== "";
  const listed = useCommand("list_roles", { search: "", labels, sort: "name", descending: false, range: PICKER_RANGE });
  const found = useCommand("find", { text: search }, { enabled: searching });
  const { error, isFetching } = searching ? found : listed;
  const andClose = (pick: () => void) => () => {
    pick();
    close();
  };
  const options = ((searching ? found.data?.roles : listed.data?.rows) ?? [])
    .filter((role) => !except.includes(role.name))
    .map((role) =>
      roleOption(
        role,
        andClose(() => onPick(role.name)),
      ),
    );
  if (onPickPublic && "public".startsWith(search.toLowerCase())) {
    const content = (
      <>
        <Globe aria-hidden />
        PUBLIC <span className="muted">What every role has</span>
      </>
    );
    options.push({ key: "public", content, run: andClose(onPickPublic) });
  }
  return (
    <CommandList
      label="Search roles"
      search={search}
      onSearch={setSearch}
      groups={[{ options }]}
      outdated={isFetching}
      note={
        searching && !error
          ? found.data?.roles.length === MOST_FOUND && "These are the best matches. Type more to narrow the list."
          : pickerNote(error, listed.data?.total ?? 0)
      }
    />
  );
}

export function RolePicker({ children, ...choice }: Choice & { children: ReactElement }): ReactNode {
  return <Picker trigger={children}>{(close) => <Roles {...choice} close={close} />}</Picker>;
}

interface RoleChoiceProps extends Omit<Choice, "labels"> {
  /** The accessible name. */
  label: string;
  /** `null` is PUBLIC, and `undefined` is nobody yet. */
  value: string | null | undefined;
  labels?: Label[];
  /** What it says while nobody is chosen. */
  placeholder?: string;
  /** Given, the choice can be taken back. */
  onClear?: () => void;
}

/** One role, as a field of a form. */
export function RoleChoice(props: RoleChoiceProps): ReactNode {
  const { label, value, labels = ["user", "group", "role"], placeholder = "Choose a role", onClear, ...choice } = props;
  const picker = (
    <RolePicker labels={labels} {...choice}>
      <ChoiceButton aria-label={label}>{value === undefined ? placeholder : (value ?? "PUBLIC")}</ChoiceButton>
    </RolePicker>
  );
  if (!onClear) return picker;
  return (
    <span className="row clearable">
      {picker}
      {value !== undefined && <IconButton small label={placeholder} icon={X} onClick={onClear} />}
    </span>
  );
}

interface RoleListProps extends Pick<Choice, "labels" | "except" | "onPickPublic"> {
  value: string[];
  onChange: (roles: string[]) => void;
  /** Goes before the chosen roles. */
  children?: ReactNode;
  adding?: string;
}

/** Any number of roles, as a field of a form. */
export function RoleList({
  value,
  onChange,
  except = [],
  children,
  adding = "Add a role",
  ...choice
}: RoleListProps): ReactNode {
  return (
    <div className="row wrap">
      {children}
      {value.map((role) => (
        <RemovableChip key={role} name={role} onRemove={() => onChange(value.filter((other) => other !== role))} />
      ))}
      <RolePicker {...choice} except={[...except, ...value]} onPick={(role) => onChange([...value, role])}>
        <Button small icon={Plus}>
          {adding}
        </Button>
      </RolePicker>
    </div>
  );
}

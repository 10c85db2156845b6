import { Globe, SearchX } from "lucide-react";
import { useState, type ReactNode } from "react";

import { KeepButton } from "../access-file/KeepButton";
import { mostTelling, PrivilegeChips } from "../access/PrivilegeChips";
import { sourceRoles, Sources } from "../access/Sources";
import { WhyPanel } from "../access/WhyPanel";
import type { HolderRow, ObjectDetail } from "../api/generated";
import { usePaged } from "../api/queries";
import { ChoiceButton } from "../components/Button";
import { LabelIcon } from "../components/Chip";
import type { Column } from "../components/columns";
import { SearchField, Select } from "../components/Fields";
import { Split } from "../components/Split";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { RoleLink } from "../navigation/links";
import { useMenus } from "../navigation/menus";
import { useMoves } from "../navigation/navigation";
import { AUDIENCES, AudienceSelect, type Audience } from "../roles/AudienceSelect";
import { RolePicker } from "../roles/RolePicker";
import { useKindLabel } from "../session/session";

interface Asking {
  /** `null` is PUBLIC, and `undefined` is nobody yet. */
  role: string | null | undefined;
  privilege: string;
}

function columnsFor(ask: (asking: Asking) => void): Column<HolderRow>[] {
  return [
    {
      id: "role",
      title: "Who",
      width: 150,
      grow: 3,
      cell: ({ role, label }) => (
        <>
          {label === null ? <Globe className="muted" aria-hidden /> : <LabelIcon label={label} />}
          <RoleLink name={role} className="row-name" />
        </>
      ),
    },
    {
      id: "privileges",
      title: "Privileges",
      width: 200,
      grow: 7,
      cell: ({ role, access }) => <PrivilegeChips access={access} onPick={(privilege) => ask({ role, privilege })} />,
    },
    {
      id: "source",
      title: "Inherited from",
      width: 140,
      grow: 3,
      cell: (row) => <Sources sources={row.access.sources} />,
    },
  ];
}

export function AccessTab({ detail: { object, privileges } }: { detail: ObjectDetail }): ReactNode {
  const { showRole } = useMoves();
  const kindLabel = useKindLabel();
  const menus = useMenus();
  const [search, setSearch] = useState("");
  const [only, setOnly] = useState("");
  const [audience, setAudience] = useState<Audience>("Everyone");
  const [asking, setAsking] = useState<Asking>({ role: undefined, privilege: privileges[0] ?? "" });
  const filters = { search, privilege: only || null, labels: AUDIENCES[audience] };
  const list = usePaged("list_holders", { object, ...filters });

  const { role, privilege } = asking;
  const askAbout = (who: Asking["role"]): void => setAsking({ privilege, role: who });
  const index = list.rows.findIndex((row) => row.role === role);
  const options = privileges.map((name) => <option key={name}>{name}</option>);

  const table = (
    <div className="pane">
      <div className="toolbar question" role="group" aria-label="Ask a question">
        Can
        <RolePicker labels={["user", "group", "role"]} onPick={askAbout} onPickPublic={() => askAbout(null)}>
          <ChoiceButton aria-label="Role to ask about">
            {role === undefined ? "choose a role" : (role ?? "PUBLIC")}
          </ChoiceButton>
        </RolePicker>
        use
        <Select
          aria-label="Privilege to ask about"
          value={privilege}
          onChange={(event) => setAsking({ role, privilege: event.target.value })}
        >
          {options}
        </Select>
        on this {kindLabel(object.kind).toLowerCase()}?
      </div>
      <div className="toolbar">
        <SearchField label="Filter who has access" value={search} onChange={setSearch} />
        <AudienceSelect value={audience} onChange={setAudience} />
        <Select aria-label="Privilege to list" value={only} onChange={(event) => setOnly(event.target.value)}>
          <option value="">Any privilege</option>
          {options}
        </Select>
        {only !== "" && <KeepButton object={object} privilege={only} />}
      </div>
      <VirtualTable
        label="Who has access"
        list={list}
        columns={columnsFor(setAsking)}
        rowKey={(row) => JSON.stringify(row.role)}
        selected={role === undefined ? null : JSON.stringify(role)}
        position={index < 0 ? null : list.offset + index}
        onSelect={(row) =>
          setAsking((now) =>
            now.role === row.role ? now : { role: row.role, privilege: only || (mostTelling(row.access) ?? privilege) },
          )
        }
        onActivate={(row) => {
          if (row.role !== null) showRole(row.role);
        }}
        onKey={(key) => {
          const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
          if (step !== undefined)
            setAsking({ role, privilege: privileges[privileges.indexOf(privilege) + step] ?? privilege });
          if (key === "Escape") askAbout(undefined);
          return step !== undefined || key === "Escape";
        }}
        menu={(row) => [
          ...menus.goToRoles([row.role, ...sourceRoles(row.access.sources)]),
          ...menus.forGrant(row.role, object, row.access.privileges),
          "separator",
          menus.copyName(row.role ?? "PUBLIC"),
        ]}
        resetOn={JSON.stringify(filters)}
        empty={
          <EmptyState icon={SearchX} title="Nobody matches">
            To see why a role has no access, choose it in the question above.
          </EmptyState>
        }
      />
    </div>
  );
  const why =
    role === undefined ? null : (
      <WhyPanel
        access={list.rows[index]?.access}
        question={{ role, privilege, object }}
        onClose={() => askAbout(undefined)}
      />
    );
  return <Split id="why" orientation="vertical" first={table} second={why} secondShare={34} least={[160, 110]} />;
}

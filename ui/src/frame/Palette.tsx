import { ChevronRight } from "lucide-react";
import { useState, type ReactNode } from "react";

import { useCommand } from "../api/queries";
import { CommandList, type Option } from "../components/CommandList";
import { Dialog } from "../components/Dialog";
import { ErrorText } from "../components/States";
import { useMoves } from "../navigation/navigation";
import { objectOption } from "../objects/ObjectPicker";
import { roleOption } from "../roles/RolePicker";
import { ACTION_IDS, ACTIONS, shortcutText, type ActionId } from "./shortcuts";
import type { Actions } from "./useActions";

/** These act on the focus, which the palette has taken. */
const UNLISTED: ActionId[] = ["palette", "filter", "nextPane"];

export function Palette({ actions, onClose }: { actions: Actions; onClose: () => void }): ReactNode {
  const { showRole, showObject } = useMoves();
  const [search, setSearch] = useState("");
  const text = search.trim().toLowerCase();
  const { data, error, isFetching } = useCommand("find", { text: search }, { enabled: text !== "" });
  const found = text === "" ? undefined : data;

  const andClose = (run: () => void) => () => {
    onClose();
    run();
  };
  const commands = ACTION_IDS.flatMap((id): Option[] => {
    const run = actions[id];
    const { title } = ACTIONS[id];
    if (!run || UNLISTED.includes(id) || !title.toLowerCase().includes(text)) return [];
    const content = (
      <>
        <ChevronRight className="faint" aria-hidden />
        {title}
        <span className="spacer" />
        <kbd>{shortcutText(id)}</kbd>
      </>
    );
    return [{ key: id, content, run: andClose(run) }];
  });
  const roles = (byName: boolean): Option[] =>
    (found?.roles ?? [])
      .filter(({ name }) => text.split(/\s+/).every((word) => name.toLowerCase().includes(word)) === byName)
      .map((role) =>
        roleOption(
          role,
          andClose(() => showRole(role.name)),
        ),
      );
  const objects = found?.objects.map((object) =>
    objectOption(
      object,
      andClose(() => showObject(object)),
    ),
  );
  return (
    <Dialog bare title="Go to anything" onClose={onClose}>
      <div className="palette">
        <CommandList
          label="Find a role, an object or an action"
          search={search}
          onSearch={setSearch}
          outdated={isFetching}
          note={error && <ErrorText error={error} />}
          groups={[
            { heading: "Roles", options: roles(true) },
            { heading: "Objects", options: objects ?? [] },
            { heading: "Actions", options: commands },
            { heading: "Roles, by their description", options: roles(false) },
          ]}
        />
      </div>
    </Dialog>
  );
}

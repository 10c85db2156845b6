import { Command } from "cmdk";
import { useEffect, useRef, useState, type ReactNode } from "react";

export interface Option {
  key: string;
  content: ReactNode;
  run: () => void;
}

interface CommandListProps {
  /** The accessible name and the placeholder. */
  label: string;
  search: string;
  onSearch: (search: string) => void;
  groups: { heading?: string; options: Option[] }[];
  /** The options answer an earlier search. */
  outdated: boolean;
  /** Shown below the options. */
  note?: ReactNode;
}

/** A search box over options that were matched elsewhere. */
export function CommandList({ label, search, onSearch, groups, outdated, note }: CommandListProps): ReactNode {
  const options = groups.flatMap((group) => group.options);
  // The highlight returns to the best match whenever the options change.
  const among = options.map((option) => option.key).join();
  const [highlight, setHighlight] = useState({ among, key: "" });
  const first = options[0];
  const value = highlight.among === among && highlight.key !== "" ? highlight.key : (first?.key ?? "");

  // Enter from a fast typist means the best match for what was typed, which may not have arrived.
  const entered = useRef(false);
  useEffect(() => {
    if (!entered.current || outdated) return;
    entered.current = false;
    first?.run();
  }, [outdated, first]);

  return (
    <Command
      label={label}
      loop
      shouldFilter={false}
      vimBindings={false}
      value={value}
      onValueChange={(key) => setHighlight({ among, key })}
      onKeyDown={(event) => {
        if (event.key !== "Enter" || !outdated) return;
        event.preventDefault();
        entered.current = true;
      }}
    >
      <Command.Input placeholder={label} value={search} onValueChange={onSearch} />
      <Command.List>
        {groups
          .filter((group) => group.options.length > 0)
          .map((group) => (
            <Command.Group key={group.heading ?? ""} heading={group.heading}>
              {group.options.map((option) => (
                <Command.Item key={option.key} value={option.key} onSelect={option.run}>
                  {option.content}
                </Command.Item>
              ))}
            </Command.Group>
          ))}
        {options.length === 0 && !outdated && !note && <p className="list-note">Nothing matches.</p>}
        {note && <div className="list-note">{note}</div>}
      </Command.List>
    </Command>
  );
}

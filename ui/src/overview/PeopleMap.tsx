import { Fragment, useState, type ReactNode } from "react";

import type { Label, MapColumn, MapLink } from "../api/generated";
import { useCommand } from "../api/queries";
import { LabelIcon } from "../components/Chip";
import { Section } from "../components/Section";
import { ErrorNotice } from "../components/States";
import { classes, formatCount, visible } from "../lib/text";
import { Link } from "../navigation/links";
import { useMoves } from "../navigation/navigation";
import { RoleChoice } from "../roles/RolePicker";
import { linksThroughGroups } from "./mapLinks";

/** A node's height with the gap below it, as in overview.css. */
const PITCH = 28;
const [FOLDED, UNFOLDED] = [14, 100];
/** With the place of each in the answer. */
const COLUMNS: { title: string; label: Label; place: number }[] = [
  { title: "Users", label: "user", place: 2 },
  { title: "Groups", label: "group", place: 0 },
  { title: "Roles", label: "role", place: 1 },
];

function Links({ links, rows }: { links: MapLink[]; rows: number }): ReactNode {
  const y = (row: number): number => (row + 0.5) * PITCH - 2;
  const litLast = links.toSorted((a, b) => Number(a.lit) - Number(b.lit));
  return (
    <svg
      className="map-links"
      height={rows * PITCH}
      viewBox={`0 0 100 ${Math.max(1, rows * PITCH)}`}
      preserveAspectRatio="none"
      aria-hidden
    >
      {litLast.map(({ from, to, direct, lit }) => (
        <path
          key={`${from} ${to}`}
          className={classes(lit && "lit", !direct && "inherited")}
          d={`M0 ${y(from)}C50 ${y(from)} 50 ${y(to)} 100 ${y(to)}`}
        />
      ))}
    </svg>
  );
}

interface NodesProps {
  title: string;
  label: Label;
  column: MapColumn;
  selected: string | null;
  onSelect: (name: string | null) => void;
  unfolded: boolean;
  onFold: (unfolded: boolean) => void;
}

function Nodes({ title, label, column, selected, onSelect, unfolded, onFold }: NodesProps): ReactNode {
  const { showRole, go } = useMoves();
  const more = `${formatCount(column.folded)} more${column.foldedLit > 0 ? `, ${formatCount(column.foldedLit)} highlighted` : ""}`;
  return (
    <div className="map-column" role="group" aria-label={title}>
      <h4 className="section-title">{title}</h4>
      {label === "group" && (
        <p className="map-node direct" title="Roles that users are given without a group">
          Directly
        </p>
      )}
      {column.nodes.map(({ name, users, lit }) => (
        <button
          key={name}
          type="button"
          className={classes("map-node", lit && "lit")}
          aria-pressed={name === selected}
          title={name}
          onClick={() => onSelect(name === selected ? null : name)}
          onDoubleClick={() => showRole(name)}
        >
          <LabelIcon label={label} />
          <span className="name spacer">{visible(name)}</span>
          {lit && <span className="visually-hidden">, highlighted</span>}
          {label !== "user" && (
            <span className="muted" title="Users who inherit it">
              {formatCount(users)}
            </span>
          )}
        </button>
      ))}
      {column.nodes.length === 0 && <p className="faint">None</p>}
      {column.folded > 0 && (
        <button
          type="button"
          className={classes("map-node fold", column.foldedLit > 0 && "lit")}
          onClick={() =>
            unfolded ? go({ section: `${label === "system" ? "role" : label}s`, role: null }) : onFold(true)
          }
        >
          {more}
        </button>
      )}
      {unfolded && (
        <button type="button" className="map-node fold" onClick={() => onFold(false)}>
          Fold
        </button>
      )}
    </div>
  );
}

/** Users, the groups that they are in, and the roles that those give. */
export function PeopleMap(): ReactNode {
  const { showRole } = useMoves();
  const [selected, setSelected] = useState<string | null>(null);
  const [unfolded, setUnfolded] = useState<Label[]>([]);
  const rowsOf = (label: Label): number => (unfolded.includes(label) ? UNFOLDED : FOLDED);
  const { data, error } = useCommand("people_map", {
    selected,
    rows: [rowsOf("group"), rowsOf("role"), rowsOf("user")],
  });
  const actions = (
    <>
      {selected !== null && (
        <Link className="overview-more" follow={() => showRole(selected)}>
          Open {selected}
        </Link>
      )}
      <RoleChoice
        label="Highlight the memberships of"
        placeholder="Highlight a user, group or role"
        value={selected ?? undefined}
        onPick={setSelected}
        onClear={() => setSelected(null)}
      />
    </>
  );
  const tallest = 1 + Math.max(0, ...(data?.columns.map(({ nodes }) => nodes.length) ?? []));
  const between = data && linksThroughGroups(data);
  return (
    <Section title="Who has which role" actions={actions}>
      {error && <ErrorNotice error={error} />}
      <p className="muted">
        A number counts the users who inherit that role. Select a name to see all its memberships, the indirect ones
        dashed.
      </p>
      <div className={classes("map", selected !== null && "has-selection")}>
        {COLUMNS.map(({ title, label, place }, index) => {
          const [column, links] = [data?.columns[place], between?.[index]];
          const onFold = (open: boolean): void =>
            setUnfolded([...unfolded.filter((other) => other !== label), ...(open ? [label] : [])]);
          return (
            <Fragment key={label}>
              {column && (
                <Nodes
                  {...{ title, label, column, selected, onFold }}
                  onSelect={setSelected}
                  unfolded={unfolded.includes(label)}
                />
              )}
              {links && <Links links={links} rows={tallest} />}
            </Fragment>
          );
        })}
      </div>
    </Section>
  );
}

import { Building2, Plus, Wrench } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { Level, TenantSet } from "../api/generated";
import { Checkbox, Input, Select } from "../components/Fields";
import { Split } from "../components/Split";
import { EmptyState } from "../components/States";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { ScreenTitles } from "../frame/ScreenTitles";
import { useSession } from "../session/session";
import { Crossers } from "./Crossers";
import { LEVELS, TenantGrid } from "./TenantGrid";
import "./tenants.css";

const ALL_LEVELS = Object.keys(LEVELS) as Level[];

/** The set that was last looked at on this server. */
function useRememberedSet(): [TenantSet, (change: Partial<TenantSet>) => void] {
  const { address, homeDatabase } = useSession().info;
  const key = `tenants ${address}`;
  const [set, setSet] = useState((): TenantSet => {
    const usual: TenantSet = { pattern: "", database: homeDatabase, levels: ["read", "readWrite"], future: true };
    try {
      return { ...usual, ...(JSON.parse(localStorage.getItem(key) ?? "{}") as Partial<TenantSet>) };
    } catch {
      return usual;
    }
  });
  return [
    set,
    (change) => {
      setSet({ ...set, ...change });
      localStorage.setItem(key, JSON.stringify({ ...set, ...change }));
    },
  ];
}

export function TenantsScreen(): ReactNode {
  const { databases } = useSession().info;
  const edit = useEditor();
  const [set, change] = useRememberedSet();
  const blank = set.pattern.trim() === "";
  return (
    <div className="pane">
      <header className="pane-header">
        <ScreenTitles of="tenants" />
        <span className="spacer" />
        <EditButton
          icon={Plus}
          offBecause={blank ? "give a pattern first" : null}
          onClick={() => edit({ type: "tenantRoles", set, only: null })}
        >
          Add what is missing…
        </EditButton>
        <EditButton
          icon={Wrench}
          offBecause={blank ? "give a pattern first" : null}
          onClick={() => edit({ type: "repairTenants", set, only: null })}
        >
          Repair…
        </EditButton>
      </header>
      <div className="toolbar tenant-set">
        <Select
          aria-label="Each tenant is"
          value={set.database ?? ""}
          onChange={({ target }) => change({ database: target.value || null })}
        >
          {databases
            .filter(({ unread, system }) => unread === null && !system)
            .map(({ name }) => (
              <option key={name} value={name}>
                Schemas of {name}
              </option>
            ))}
          <option value="">Whole databases</option>
        </Select>
        <Input
          className="mono"
          aria-label="Pattern"
          placeholder="tenant_*, acme"
          value={set.pattern}
          onChange={({ target }) => change({ pattern: target.value })}
        />
        {ALL_LEVELS.map((level) => (
          <Checkbox
            key={level}
            label={LEVELS[level]}
            checked={set.levels.includes(level)}
            onChange={({ target }) =>
              change({
                levels: ALL_LEVELS.filter((other) => (other === level ? target.checked : set.levels.includes(other))),
              })
            }
          />
        ))}
        <Checkbox
          label="Future objects too"
          checked={set.future}
          onChange={({ target }) => change({ future: target.checked })}
        />
      </div>
      {blank ? (
        <EmptyState icon={Building2} title="Which schemas or databases are tenants?">
          Give their names, with * for any text. Each gets roles of its own, such as acme_read and acme_write. For
          tables that tenants share, use a template in Policies.
        </EmptyState>
      ) : (
        <Split
          id="tenants"
          orientation="vertical"
          secondShare={36}
          least={[160, 120]}
          first={<TenantGrid set={set} />}
          second={<Crossers set={set} />}
        />
      )}
    </div>
  );
}

/** Menus are not modal: a modal one injects a style sheet, which the content security policy forbids. */
import type { LucideIcon } from "lucide-react";
import { ContextMenu as Context, DropdownMenu as Dropdown } from "radix-ui";
import type { ReactElement, ReactNode } from "react";

import { classes } from "../lib/text";
import { Message } from "./Message";

export type MenuItem =
  { label: string; icon?: LucideIcon; danger?: boolean; offBecause?: string | null; run: () => void } | "separator";

interface MenuProps {
  items: MenuItem[];
  /** The element that opens it. */
  children: ReactElement;
}

function entries(parts: typeof Context | typeof Dropdown, items: MenuItem[]): ReactNode {
  const reasons = new Set(items.flatMap((item) => (item === "separator" ? [] : (item.offBecause ?? []))));
  const listed = items.map((item, index) =>
    item === "separator" ? (
      <parts.Separator key={index} className="menu-separator" />
    ) : (
      <parts.Item
        key={index}
        className={classes("menu-item", item.danger && "danger")}
        disabled={!!item.offBecause}
        onSelect={item.run}
      >
        {item.icon && <item.icon aria-hidden />}
        <span className="truncate">{item.label}</span>
      </parts.Item>
    ),
  );
  return (
    <>
      {listed}
      {[...reasons].map((reason) => (
        <parts.Label key={reason} className="list-note menu-note">
          <Message text={reason} />
        </parts.Label>
      ))}
    </>
  );
}

export function DropdownMenu({ items, children }: MenuProps): ReactNode {
  return (
    <Dropdown.Root modal={false}>
      <Dropdown.Trigger asChild>{children}</Dropdown.Trigger>
      <Dropdown.Portal>
        <Dropdown.Content className="menu" align="end" sideOffset={4} collisionPadding={8}>
          {entries(Dropdown, items)}
        </Dropdown.Content>
      </Dropdown.Portal>
    </Dropdown.Root>
  );
}

export function ContextMenu({ items, children }: MenuProps): ReactNode {
  return (
    <Context.Root modal={false}>
      <Context.Trigger asChild>{children}</Context.Trigger>
      <Context.Portal>
        <Context.Content className="menu" collisionPadding={8}>
          {entries(Context, items)}
        </Context.Content>
      </Context.Portal>
    </Context.Root>
  );
}

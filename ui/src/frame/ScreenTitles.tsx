import { createContext, type ReactNode } from "react";

import { useProvided } from "../lib/context";
import type { Section } from "../navigation/history";
import { foldedWith } from "./folded";
import { ACTIONS } from "./shortcuts";
import type { Actions } from "./useActions";

export const ActionsContext = createContext<Actions | null>(null);

/** Each screen draws its own titles, so the focus has to be handed from one to the next. */
let chosen: Section | null = null;

function choose(section: Section | null): void {
  chosen = section;
}

function takeFocus(button: HTMLButtonElement | null): void {
  if (!button || chosen === null) return;
  choose(null);
  button.focus();
}

/** The title of a screen, beside those that share its entry in the sidebar. */
export function ScreenTitles({ of: current }: { of: Section }): ReactNode {
  const actions = useProvided(ActionsContext);
  const title = (section: Section): ReactNode => {
    if (section === current) {
      return (
        <h1 key={section}>
          <button type="button" aria-current="page" ref={takeFocus}>
            {ACTIONS[section].title}
          </button>
        </h1>
      );
    }
    const show = (): void => {
      choose(section);
      actions[section]?.();
    };
    return (
      actions[section] && (
        <button key={section} type="button" onClick={show}>
          {ACTIONS[section].title}
        </button>
      )
    );
  };
  return (
    <nav className="screen-titles" aria-label="Related screens">
      {foldedWith(current).map(title)}
    </nav>
  );
}

import type { ReactNode, Ref } from "react";

import { pieces, type Mark } from "./marks";

interface MarkedTextProps {
  ref: Ref<HTMLTextAreaElement>;
  value: string;
  marks: Mark[];
  onChange: (text: string) => void;
}

/** A text box cannot mark its own text, so a copy lies under it and carries the marks. */
export function MarkedText({ ref, value, marks, onChange }: MarkedTextProps): ReactNode {
  return (
    <div className="scroll ask-scroll">
      <div className="ask-text mono">
        <div aria-hidden>
          {pieces(value, marks).map(({ text, tone }, index) =>
            tone === null ? (
              text
            ) : (
              <mark key={index} className={tone}>
                {text}
              </mark>
            ),
          )}
          {"\n"}
        </div>
        <textarea
          ref={ref}
          aria-label="Statement or error"
          placeholder="Paste a statement, a whole migration, or an error"
          spellCheck={false}
          autoCapitalize="off"
          autoCorrect="off"
          autoComplete="off"
          value={value}
          onChange={({ target }) => onChange(target.value)}
        />
      </div>
    </div>
  );
}

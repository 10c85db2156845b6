import { Check } from "lucide-react";
import { useId, type ReactNode } from "react";

import type { Colour } from "../api/generated";
import { capitalise } from "../lib/text";

const COLOURS: Colour[] = ["red", "orange", "yellow", "green", "teal", "blue", "purple", "pink", "grey"];

interface ColourPickerProps {
  value: Colour | null;
  onChange: (colour: Colour | null) => void;
}

export function ColourPicker({ value, onChange }: ColourPickerProps): ReactNode {
  const id = useId();
  return (
    <div className="field" role="radiogroup" aria-labelledby={id}>
      <span id={id} className="field-label">
        Colour
      </span>
      <div className="swatches">
        {[null, ...COLOURS].map((colour) => {
          const label = capitalise(colour ?? "no colour");
          return (
            <span key={label} className="swatch" title={label}>
              <input
                type="radio"
                name={id}
                aria-label={label}
                className={colour ? undefined : "none"}
                style={colour ? { background: `var(--colour-${colour})` } : undefined}
                checked={colour === value}
                onChange={() => onChange(colour)}
              />
              {colour === value && <Check aria-hidden />}
            </span>
          );
        })}
      </div>
    </div>
  );
}

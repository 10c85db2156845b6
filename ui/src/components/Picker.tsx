import { Popover } from "radix-ui";
import { useState, type ReactElement, type ReactNode } from "react";

import type { AppError } from "../api/generated";
import { formatCount } from "../lib/text";
import { ErrorText } from "./States";

/** How many matches a picker lists. */
export const PICKER_RANGE = { offset: 0, limit: 50 };

interface PickerProps {
  trigger: ReactElement;
  children: (close: () => void) => ReactNode;
}

export function Picker({ trigger, children }: PickerProps): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <Popover.Root open={open} onOpenChange={setOpen}>
      <Popover.Trigger asChild>{trigger}</Popover.Trigger>
      <Popover.Portal>
        <Popover.Content className="popover" align="start" sideOffset={4} collisionPadding={12}>
          {children(() => setOpen(false))}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

/** What a picker says below its options. */
export function pickerNote(error: AppError | null, total: number): ReactNode {
  if (error) return <ErrorText error={error} />;
  return total > PICKER_RANGE.limit && `${formatCount(total - PICKER_RANGE.limit)} more. Type to narrow the list.`;
}

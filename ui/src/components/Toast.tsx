import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";

/** Good news that needs no answer. It leaves when its animation ends. */
export function Toast({ onDone, children }: { onDone: () => void; children: ReactNode }): ReactNode {
  return (
    <div className="toast" role="status" onAnimationEnd={onDone}>
      <CircleCheck aria-hidden />
      <span>{children}</span>
    </div>
  );
}

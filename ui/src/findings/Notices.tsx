/** What stands above the list. */
import { EyeOff, Wrench } from "lucide-react";
import { useState, type ReactNode } from "react";

import { SentenceText } from "../access/Steps";
import type { BestCut, Remedy, Unchecked } from "../api/generated";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Banner, Message } from "../components/States";
import { plural } from "../lib/text";
import { LinksEnabled } from "../navigation/links";
import { FixCard } from "./FixCard";

function BestFixDialog({
  remedy,
  effect,
  onClose,
}: {
  remedy: Remedy;
  effect: string;
  onClose: () => void;
}): ReactNode {
  const footer = <Button onClick={onClose}>Close</Button>;
  return (
    <Dialog
      title="The change that closes the most escalation paths"
      description={`It ${effect}.`}
      onClose={onClose}
      footer={footer}
    >
      <LinksEnabled value={false}>
        <FixCard remedy={remedy} onStaged={onClose} />
      </LinksEnabled>
    </Dialog>
  );
}

export function BestFixBanner({ best }: { best: BestCut }): ReactNode {
  // Kept as it was when opened, since staging it makes another change the best.
  const [shown, setShown] = useState<BestCut | null>(null);
  const action = best.remedy && (
    <Button small onClick={() => setShown(best)}>
      Preview…
    </Button>
  );
  return (
    <div className="findings-notice">
      <Banner tone="accent" icon={Wrench} action={action}>
        <strong>One change {best.effect}.</strong> <SentenceText sentence={best.change} />.
      </Banner>
      {shown?.remedy && <BestFixDialog remedy={shown.remedy} effect={shown.effect} onClose={() => setShown(null)} />}
    </div>
  );
}

export function NotChecked({ unchecked }: { unchecked: Unchecked[] }): ReactNode {
  if (unchecked.length === 0) return null;
  return (
    <div className="findings-notice">
      <Banner tone="warning" icon={EyeOff}>
        <details open={unchecked.length <= 2}>
          <summary>Not checked: {plural(unchecked.length, "thing")} that this connection could not see</summary>
          <ul className="bullets">
            {unchecked.map(({ what, why }) => (
              <li key={what}>
                <Message text={`${what}, since ${why}`} />
              </li>
            ))}
          </ul>
        </details>
      </Banner>
    </div>
  );
}

import type { ReactNode } from "react";

import type { MissingGrant, Remark } from "../api/generated";
import { Button } from "../components/Button";
import { Banner, Message } from "../components/States";

interface RemarksProps {
  problems: Remark[];
  warnings: Remark[];
  /** Given, a remark with a fix offers it. */
  onFix?: (fix: MissingGrant) => void;
}

export function Remarks({ problems, warnings, onFix }: RemarksProps): ReactNode {
  return [...problems, ...warnings].map(({ message, fix }, index) => (
    <Banner
      key={index}
      tone={index < problems.length ? "danger" : "warning"}
      action={
        fix &&
        onFix && (
          <Button small title={`Grant ${fix.privilege} on ${fix.object.name} too`} onClick={() => onFix(fix)}>
            Add {fix.privilege}
          </Button>
        )
      }
    >
      <Message text={message} />
    </Banner>
  ));
}

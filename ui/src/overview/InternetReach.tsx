import { Globe } from "lucide-react";
import { Fragment, type ReactNode } from "react";

import type { Internet, ObjectName } from "../api/generated";
import { Button } from "../components/Button";
import { Banner } from "../components/States";
import { ObjectLink } from "../navigation/links";
import { useMoves } from "../navigation/navigation";

const MOST_NAMED = 6;

function Line({ verb, objects }: { verb: string; objects: ObjectName[] }): ReactNode {
  if (objects.length === 0) return null;
  return (
    <p>
      {verb}{" "}
      {objects.slice(0, MOST_NAMED).map((object, position) => (
        <Fragment key={`${object.database} ${object.name}`}>
          {position > 0 && ", "}
          <ObjectLink object={object} />
        </Fragment>
      ))}
      {objects.length > MOST_NAMED && ` and ${objects.length - MOST_NAMED} more`}
    </p>
  );
}

/** What a request to the service's web API can do without signing in. */
export function InternetReach({ internet: { reads, writes, calls } }: { internet: Internet }): ReactNode {
  const { go } = useMoves();
  if (reads.length + writes.length + calls.length === 0) {
    return (
      <Banner icon={Globe}>
        No table is open to the internet in full. What a policy lets through for <code>anon</code> still is.
      </Banner>
    );
  }
  const findings = (
    <Button small onClick={() => go({ section: "findings" })}>
      See why
    </Button>
  );
  return (
    <Banner tone="danger" icon={Globe} action={findings}>
      <strong>Without signing in, anyone on the internet can</strong>
      <Line verb="read every row of" objects={reads} />
      <Line verb="write to" objects={writes} />
      <Line verb="call, with its owner’s rights," objects={calls} />
    </Banner>
  );
}

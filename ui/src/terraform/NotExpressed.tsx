import type { ReactNode } from "react";

import type { NotExpressed as Group } from "../api/generated";
import { Banner, Message } from "../components/States";
import { formatCount, plural } from "../lib/text";

export function NotExpressed({ groups }: { groups: Group[] }): ReactNode {
  const total = groups.reduce((sum, { count }) => sum + count, 0);
  if (total === 0) return null;
  return (
    <Banner tone="warning">
      <details className="not-expressed">
        <summary>{plural(total, "thing")} cannot be expressed in Terraform</summary>
        {groups.map(({ reason, count, items }) => (
          <section key={reason}>
            <strong>{reason}</strong>
            <ul className="bullets">
              {items.map((item) => (
                <li key={item}>
                  <Message text={item} />
                </li>
              ))}
              {count > items.length && <li>and {formatCount(count - items.length)} more, at the end of the file</li>}
            </ul>
          </section>
        ))}
      </details>
    </Banner>
  );
}

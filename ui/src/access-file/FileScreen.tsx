import "./access-file.css";

import { useMutation } from "@tanstack/react-query";
import { Download, FileCheck, Link2, Unlink } from "lucide-react";
import type { ReactNode } from "react";

import type { CommandError } from "../api/errors";
import { Button } from "../components/Button";
import { EmptyState, ErrorNotice, ErrorState, LoadingState } from "../components/States";
import { visible } from "../lib/text";
import { DriftSection } from "./DriftSection";
import { chooseAndLink, link, useFileStatus } from "./file";
import { RulesSection } from "./RulesSection";

export function FileScreen(): ReactNode {
  const { data: status, error } = useFileStatus();
  const linking = useMutation<undefined, CommandError, () => Promise<void>>({
    mutationFn: (step) => step().then(() => undefined),
  });
  if (error) return <ErrorState error={error} />;
  if (!status) return <LoadingState />;
  const { path } = status;
  return (
    <div className="pane">
      <header className="pane-header">
        <h1>Access file</h1>
        {path !== null && (
          <>
            <span className="muted mono truncate selectable" title={path}>
              {visible(path)}
            </span>
            <span className="spacer" />
            <Button icon={Unlink} onClick={() => linking.mutate(() => link(null))}>
              Unlink
            </Button>
          </>
        )}
      </header>
      {linking.error && <ErrorNotice error={linking.error} />}
      {path === null ? (
        <EmptyState
          icon={FileCheck}
          title="Keep this server’s access in git"
          actions={
            <>
              <Button variant="primary" icon={Download} onClick={() => linking.mutate(() => chooseAndLink(true))}>
                Export to a new file…
              </Button>
              <Button icon={Link2} onClick={() => linking.mutate(() => chooseAndLink(false))}>
                Link a file…
              </Button>
            </>
          }
        >
          One YAML file holds the roles, their grants and your rules. Once it is linked, this screen shows where the
          server differs from it, and every review is checked against its rules.
        </EmptyState>
      ) : (
        <div className="scroll parts">
          {status.error ? (
            <ErrorNotice error={status.error} />
          ) : (
            <>
              {status.manages && <DriftSection status={status} />}
              <RulesSection rules={status.rules} />
            </>
          )}
        </div>
      )}
    </div>
  );
}

import "./frame.css";

import { useEffect, useState, type CSSProperties, type ReactNode } from "react";

import { setWindowTitle } from "../api/backend";
import { AuditScreen } from "../audit/AuditScreen";
import { ErrorBoundary } from "../components/ErrorBoundary";
import { Banner, ErrorText } from "../components/States";
import { SaveReportDialog } from "../exports/SaveReportDialog";
import { SavingNotice } from "../exports/SavingNotice";
import { FindingsScreen } from "../findings/FindingsScreen";
import { listsRoles, type Section } from "../navigation/history";
import { useNavigation } from "../navigation/navigation";
import { ObjectsScreen } from "../objects/ObjectsScreen";
import { PendingBar } from "../pending/PendingBar";
import { useLossGuard } from "../pending/useLossGuard";
import { PoliciesScreen } from "../policies/PoliciesScreen";
import { RolesScreen } from "../roles/RolesScreen";
import { useSession } from "../session/session";
import { Help } from "./Help";
import { Palette } from "./Palette";
import { Sidebar } from "./Sidebar";
import { useActions, type Actions } from "./useActions";

function Screen({ section, actions }: { section: Section; actions: Actions }): ReactNode {
  if (listsRoles(section)) return <RolesScreen preset={section} />;
  if (section === "findings") return <FindingsScreen onReport={() => actions.report?.()} />;
  return { objects: <ObjectsScreen />, policies: <PoliciesScreen />, audit: <AuditScreen /> }[section];
}

export function Frame(): ReactNode {
  const { info, stale } = useSession();
  const { section } = useNavigation().place;
  const [dialog, setDialog] = useState<"palette" | "help" | "report" | null>(null);
  const { disconnect, discard, question } = useLossGuard();
  const actions = useActions({
    palette: () => setDialog("palette"),
    help: () => setDialog("help"),
    report: () => setDialog("report"),
    disconnect,
    discard,
  });

  useEffect(() => {
    void setWindowTitle(`${info.name} – Grantree`);
    return () => void setWindowTitle("Grantree");
  }, [info.name]);

  const colour =
    info.colour === null ? undefined : ({ "--connection": `var(--colour-${info.colour})` } as CSSProperties);
  return (
    <div className="frame" style={colour}>
      <Sidebar actions={actions} />
      <main className="pane">
        {stale && (
          <Banner flush tone="warning">
            <p>This is the server as it was last seen. Grantree keeps trying to reach it.</p>
            <ErrorText error={stale} />
          </Banner>
        )}
        <ErrorBoundary key={listsRoles(section) ? "roles" : section}>
          <Screen section={section} actions={actions} />
        </ErrorBoundary>
        <PendingBar actions={actions} />
      </main>
      {dialog === "palette" && <Palette actions={actions} onClose={() => setDialog(null)} />}
      {dialog === "help" && <Help onClose={() => setDialog(null)} />}
      {dialog === "report" && <SaveReportDialog onClose={() => setDialog(null)} />}
      <SavingNotice />
      {question}
    </div>
  );
}

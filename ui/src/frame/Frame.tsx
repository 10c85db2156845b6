import "./frame.css";

import { useEffect, useState, type CSSProperties, type ReactNode } from "react";

import { setWindowTitle } from "../api/backend";
import { AuditScreen } from "../audit/AuditScreen";
import { ErrorBoundary } from "../components/ErrorBoundary";
import { Banner, ErrorText, Message } from "../components/States";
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
import { useActions } from "./useActions";

function Screen({ section }: { section: Section }): ReactNode {
  if (listsRoles(section)) return <RolesScreen preset={section} />;
  return { objects: <ObjectsScreen />, policies: <PoliciesScreen />, audit: <AuditScreen /> }[section];
}

export function Frame(): ReactNode {
  const { info, stale } = useSession();
  const { section } = useNavigation().place;
  const [dialog, setDialog] = useState<"palette" | "help" | null>(null);
  const { disconnect, discard, question } = useLossGuard();
  const actions = useActions({
    palette: () => setDialog("palette"),
    help: () => setDialog("help"),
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
        {info.caution !== null && (
          <Banner flush tone="danger">
            <Message text={info.caution} />
          </Banner>
        )}
        <ErrorBoundary key={listsRoles(section) ? "roles" : section}>
          <Screen section={section} />
        </ErrorBoundary>
        <PendingBar actions={actions} />
      </main>
      {dialog === "palette" && <Palette actions={actions} onClose={() => setDialog(null)} />}
      {dialog === "help" && <Help onClose={() => setDialog(null)} />}
      {question}
    </div>
  );
}

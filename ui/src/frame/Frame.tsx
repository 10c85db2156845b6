import "./frame.css";

import { useEffect, useState, type CSSProperties, type ReactNode } from "react";

import { FileScreen } from "../access-file/FileScreen";
import { ActivityScreen } from "../activity/ActivityScreen";
import { setWindowTitle } from "../api/backend";
import { AskScreen } from "../ask/AskScreen";
import { BLANK } from "../ask/draft";
import { AuditScreen } from "../audit/AuditScreen";
import { PeopleScreen } from "../cloud/PeopleScreen";
import { ErrorBoundary } from "../components/ErrorBoundary";
import { Banner, ErrorText, Message } from "../components/States";
import { AcrossDialog } from "../connections/AcrossDialog";
import { useEditor } from "../editing/editor";
import { DecisionsScreen } from "../evidence/DecisionsScreen";
import { SaveReportDialog } from "../exports/SaveReportDialog";
import { SavingNotice } from "../exports/SavingNotice";
import { FindingsScreen } from "../findings/FindingsScreen";
import { listsRoles, type Section } from "../navigation/history";
import { useNavigation } from "../navigation/navigation";
import { ObjectsScreen } from "../objects/ObjectsScreen";
import { OverviewScreen } from "../overview/OverviewScreen";
import { PendingBar } from "../pending/PendingBar";
import { useLossGuard } from "../pending/useLossGuard";
import { PoliciesScreen } from "../policies/PoliciesScreen";
import { LostStore } from "../program/LostStore";
import { WaitLimit } from "../program/WaitLimit";
import { MyAccess } from "../rights/MyAccess";
import { RolesScreen } from "../roles/RolesScreen";
import { useSession } from "../session/session";
import { useIdle } from "../session/useIdle";
import { AgeBanner } from "../snapshots/AgeBanner";
import { ExportDialog } from "../snapshots/ExportDialog";
import { SnapshotsScreen } from "../snapshots/SnapshotsScreen";
import { useOpener } from "../snapshots/useOpener";
import { TenantsScreen } from "../tenants/TenantsScreen";
import { LapseNotice } from "../timed/LapseNotice";
import { LeftBehindNotice } from "../timed/LeftBehindNotice";
import { TimedScreen } from "../timed/TimedScreen";
import { Help } from "./Help";
import { Palette } from "./Palette";
import { ActionsContext } from "./ScreenTitles";
import { Sidebar } from "./Sidebar";
import { useActions, type Actions } from "./useActions";

function Screen({
  section,
  actions,
}: {
  section: Exclude<Section, "snapshots" | "ask" | "overview">;
  actions: Actions;
}): ReactNode {
  if (listsRoles(section)) return <RolesScreen preset={section} />;
  if (section === "findings") return <FindingsScreen onReport={() => actions.report?.()} />;
  if (section === "people") return <PeopleScreen />;
  return {
    mine: <MyAccess />,
    timed: <TimedScreen />,
    objects: <ObjectsScreen />,
    policies: <PoliciesScreen />,
    tenants: <TenantsScreen />,
    decisions: <DecisionsScreen />,
    file: <FileScreen />,
    activity: <ActivityScreen />,
    audit: <AuditScreen />,
  }[section];
}

export function Frame(): ReactNode {
  const { info, stale, waiting, openSnapshot } = useSession();
  const { place } = useNavigation();
  useIdle(!info.snapshot);
  const section = info.admission === "ownAccess" ? "mine" : place.section;
  const [dialog, setDialog] = useState<"palette" | "across" | "help" | "export" | "report" | null>(null);
  const [asked, setAsked] = useState(BLANK);
  const { disconnect, discard, leave, question } = useLossGuard();
  const edit = useEditor();
  const opener = useOpener(openSnapshot, leave, (paths) => edit({ type: "logs", paths }));
  const exportSnapshot = (): void => setDialog("export");
  const actions = useActions({
    palette: () => setDialog("palette"),
    help: () => setDialog("help"),
    across: () => setDialog("across"),
    report: () => setDialog("report"),
    disconnect,
    discard,
    openSnapshot: opener.choose,
    exportSnapshot,
  });

  useEffect(() => {
    void setWindowTitle(`${info.name} – Grantree`);
    return () => void setWindowTitle("Grantree");
  }, [info.name]);

  const colour =
    info.colour === null ? undefined : ({ "--connection": `var(--colour-${info.colour})` } as CSSProperties);
  return (
    <div className="frame" style={colour}>
      <Sidebar section={section} actions={actions} />
      <main className="pane">
        {info.snapshot && <AgeBanner snapshot={info.snapshot} />}
        {stale && (
          <Banner flush tone="warning">
            <p>This is the server as it was last seen. Grantree keeps trying to reach it.</p>
            <ErrorText error={stale} />
          </Banner>
        )}
        {waiting !== null && (
          <Banner flush tone="warning" action={<WaitLimit />}>
            <Message text={waiting} />
          </Banner>
        )}
        {info.caution !== null && (
          <Banner flush tone="danger">
            <Message text={info.caution} />
          </Banner>
        )}
        <LostStore flush />
        <LapseNotice />
        {!info.snapshot && info.admission !== "ownAccess" && <LeftBehindNotice />}
        <ActionsContext value={actions}>
          <ErrorBoundary key={listsRoles(section) ? "roles" : section}>
            {section === "snapshots" ? (
              <SnapshotsScreen onExport={exportSnapshot} onOpen={opener.open} />
            ) : section === "overview" ? (
              <OverviewScreen onAsk={setAsked} />
            ) : section === "ask" ? (
              <AskScreen draft={asked} onChange={setAsked} />
            ) : (
              <Screen section={section} actions={actions} />
            )}
          </ErrorBoundary>
        </ActionsContext>
        <PendingBar actions={actions} />
      </main>
      {dialog === "palette" && <Palette actions={actions} onClose={() => setDialog(null)} />}
      {dialog === "across" && <AcrossDialog onClose={() => setDialog(null)} />}
      {dialog === "help" && <Help onClose={() => setDialog(null)} />}
      {dialog === "export" && <ExportDialog onClose={() => setDialog(null)} />}
      {dialog === "report" && <SaveReportDialog onClose={() => setDialog(null)} />}
      <SavingNotice />
      {question}
      {opener.overlay}
    </div>
  );
}

import {
  Activity,
  ArrowLeft,
  ArrowRight,
  ChevronsUpDown,
  CircleUser,
  Cloud,
  Copy,
  Database,
  FileCheck,
  FileCode,
  History,
  Keyboard,
  LayoutDashboard,
  Lock,
  MessageCircleQuestionMark,
  Search,
  ShieldAlert,
  Timer,
  Unplug,
  type LucideIcon,
} from "lucide-react";
import type { ReactNode } from "react";

import { FileMark } from "../access-file/FileMark";
import { call } from "../api/backend";
import { CloudNotice } from "../cloud/CloudNotice";
import { useCloud } from "../cloud/status";
import { Button, IconButton } from "../components/Button";
import { Badge, LABEL_ICONS } from "../components/Chip";
import { DropdownMenu } from "../components/Menu";
import { Banner } from "../components/States";
import { FindingsCount } from "../findings/severity";
import { capitalise, classes, copyText, formatCount, plural, visible } from "../lib/text";
import type { Section } from "../navigation/history";
import { Link, RoleLink } from "../navigation/links";
import { useMoves, useNavigation } from "../navigation/navigation";
import { unreadDatabases, useSession } from "../session/session";
import { useClock } from "../timed/TimeLeft";
import { foldedWith } from "./folded";
import { ACTIONS, shortcutText, type ActionId } from "./shortcuts";
import { SlowAnswers } from "./SlowAnswers";
import type { Actions } from "./useActions";

const MOST_UNREAD = 4;

function Server({ actions }: { actions: Actions }): ReactNode {
  const { info, stale, asleep, waiting } = useSession();
  const locked = info.admission === "ownAccess" ? null : info.cannotWrite;
  return (
    <DropdownMenu
      items={[
        ...(info.address
          ? [{ label: `Copy ${info.address}`, icon: Copy, run: () => void copyText(info.address) }]
          : []),
        ...(actions.terraform ? [{ label: "Export as Terraform…", icon: FileCode, run: actions.terraform }] : []),
        { label: info.snapshot ? "Close" : "Disconnect", icon: Unplug, run: () => actions.disconnect?.() },
      ]}
    >
      <button type="button" className="server" title={info.address}>
        <span className="row">
          <strong className="name">{visible(info.name)}</strong>
          <span className="spacer" />
          <ChevronsUpDown className="faint" aria-hidden />
        </span>
        <span className="row server-state">
          <span className="truncate">{info.server}</span>·
          {!info.snapshot && <span className={classes("dot", (asleep || (stale ?? waiting) !== null) && "stale")} />}
          <span role="status">
            {info.snapshot ? "offline" : stale ? "stale" : asleep ? "asleep" : waiting !== null ? "waiting" : "live"}
          </span>
        </span>
        {(info.production || locked !== null) && (
          <span className="row wrap">
            {info.production && <Badge tone="danger">production</Badge>}
            {locked !== null && (
              <Badge title={capitalise(locked)}>
                <Lock aria-hidden />
                read-only
              </Badge>
            )}
          </span>
        )}
      </button>
    </DropdownMenu>
  );
}

function Unread(): ReactNode {
  const unread = unreadDatabases(useSession().info);
  const { go } = useMoves();
  if (unread.length === 0) return null;
  // Only Rust knows how a database's name is quoted.
  const show = async (database: string): Promise<void> => {
    const range = { offset: 0, limit: 1000 };
    const { rows } = await call("list_objects", { kind: "database", database: null, schema: null, search: "", range });
    go({ section: "objects", object: rows.find((object) => object.database === database) ?? null });
  };
  return (
    <Banner tone="warning">
      <strong>{plural(unread.length, "database")} unread</strong>
      {unread.slice(0, MOST_UNREAD).map(({ name, unread: reason }) => (
        <Link key={name} title={reason ?? undefined} follow={() => void show(name)}>
          {name}
        </Link>
      ))}
      {unread.length > MOST_UNREAD && `and ${unread.length - MOST_UNREAD} more`}
    </Banner>
  );
}

export function Sidebar({ section: current, actions }: { section: Section; actions: Actions }): ReactNode {
  const { counts, signedInAs, snapshot, admission, rights, nextExpiry } = useSession().info;
  const now = useClock();
  const overdue = nextExpiry !== null && Date.parse(nextExpiry) < now;
  const manages = admission !== "ownAccess";
  const { place } = useNavigation();
  const cloud = useCloud();
  const hint = (id: ActionId): string => ACTIONS[id].title + (shortcutText(id) ? ` (${shortcutText(id)})` : "");
  const entry = (section: Section, Icon: LucideIcon, count?: number, extra?: ReactNode): ReactNode => (
    <button
      type="button"
      className="place"
      title={foldedWith(section)
        .filter((one) => actions[one])
        .map(hint)
        .join(", ")}
      aria-current={foldedWith(section).includes(current) ? "page" : undefined}
      onClick={actions[section] ?? undefined}
    >
      <Icon aria-hidden />
      {foldedWith(section).includes("audit") ? "History" : ACTIONS[section].title}
      {count !== undefined && <span className="place-count">{formatCount(count)}</span>}
      {extra}
    </button>
  );
  const tool = (id: ActionId, icon: LucideIcon): ReactNode => (
    <IconButton
      label={ACTIONS[id].title}
      title={hint(id)}
      icon={icon}
      disabled={!actions[id]}
      onClick={actions[id] ?? undefined}
    />
  );
  return (
    <aside className="sidebar">
      <Server actions={actions} />
      {manages && (
        <Button className="go-to" icon={Search} onClick={actions.palette ?? undefined}>
          Go to anything
          <span className="spacer" />
          <kbd>{shortcutText("palette")}</kbd>
        </Button>
      )}
      <nav aria-label="Screens">
        {!manages ? (
          entry("mine", CircleUser)
        ) : (
          <>
            {entry("overview", LayoutDashboard)}
            {entry("ask", MessageCircleQuestionMark)}
            <h2 className="section-title">Access</h2>
            {entry("users", LABEL_ICONS.user, counts.users)}
            {entry("groups", LABEL_ICONS.group, counts.groups)}
            {entry("roles", LABEL_ICONS.role, counts.groups + counts.roles + (place.system ? counts.systemRoles : 0))}
            {cloud && entry("people", Cloud, cloud.readAt === null ? undefined : cloud.accounts)}
            {overdue
              ? entry(
                  "timed",
                  Timer,
                  undefined,
                  <Badge tone="danger" className="place-count overdue">
                    overdue
                  </Badge>,
                )
              : entry("timed", Timer, counts.timed > 0 ? counts.timed : undefined)}

            {entry("objects", Database, counts.objects)}

            <h2 className="section-title">Review</h2>
            {entry("findings", ShieldAlert, undefined, <FindingsCount />)}

            {entry("file", FileCheck, undefined, <FileMark />)}
            {entry("activity", Activity)}

            {entry(snapshot ? "snapshots" : "audit", History)}
          </>
        )}
      </nav>
      <span className="spacer" />
      <SlowAnswers />
      <CloudNotice />
      {manages && <Unread />}
      <div className="row signed-in">
        <span className="muted">{snapshot ? "Taken as" : "Signed in as"}</span>
        {actions.mine ? (
          <Link title="My access" follow={actions.mine}>
            {signedInAs}
          </Link>
        ) : (
          <RoleLink name={signedInAs} />
        )}
      </div>
      <p className="muted signed-in own-rights">
        {rights.map((right) => (right === "connector" ? "login" : right)).join(" · ")}
      </p>
      <div className="row history">
        {tool("back", ArrowLeft)}
        {tool("forward", ArrowRight)}
        <span className="spacer" />
        {tool("help", Keyboard)}
      </div>
    </aside>
  );
}

import "./access.css";

import { ArrowRight, Check as Tick, CircleHelp, Info, LogIn, X, type LucideIcon } from "lucide-react";
import { Fragment, useState, type ReactNode } from "react";

import type { Basis, Check, Explanation, Path, Sentence } from "../api/generated";
import { Chip } from "../components/Chip";
import { EditButton } from "../editing/EditButton";
import { classes, plural } from "../lib/text";
import { ObjectLink, RoleLink } from "../navigation/links";
import { usePending } from "../pending/pending";

const PATHS_AT_FIRST = 3;

const BASES: Record<Basis, string | null> = {
  grant: null,
  public: null,
  ownership: "as its owner",
  superuser: "as a superuser",
  predefined: "built into the role",
};

const LOOKS = {
  met: { icon: Tick, label: "Met", className: "met" },
  unmet: { icon: X, label: "Missing", className: "unmet" },
  unsure: { icon: CircleHelp, label: "May be needed", className: "unsure" },
};

export function SentenceText({ sentence }: { sentence: Sentence }): ReactNode {
  return (
    <span className="sentence">
      {sentence.map((span, index) => (
        <Fragment key={index}>
          {span.type === "text" && span.text}
          {span.type === "role" && <RoleLink name={span.role} />}
          {span.type === "object" && <ObjectLink object={span.object} className="mono" />}
        </Fragment>
      ))}
    </span>
  );
}

function Arrow({ children }: { children: string }): ReactNode {
  return (
    <span className="path-arrow">
      {children}
      <ArrowRight aria-hidden />
    </span>
  );
}

function Chain({ roles, link }: { roles: (string | null)[]; link: (position: number) => string }): ReactNode {
  return roles.map((role, position) => (
    <Fragment key={position}>
      {position > 0 && <Arrow>{link(position)}</Arrow>}
      <RoleLink name={role} className="path-role" />
    </Fragment>
  ));
}

function PathLine({ path, alternative }: { path: Path; alternative: boolean }): ReactNode {
  const basis = BASES[path.basis];
  return (
    <div className="path">
      {alternative && <span className="muted">or</span>}
      <Chain roles={path.chain.length === 0 ? [null] : path.chain} link={() => "inherits"} />
      <Arrow>has</Arrow>
      <Chip>
        {path.privilege}
        {path.grantable && <span className="chip-note">+ grant</span>}
      </Chip>
      <ObjectLink object={path.object} className="mono" />
      {basis !== null ? (
        <span className="muted">{basis}</span>
      ) : (
        path.grantor !== null && (
          <span className="muted">
            granted by <RoleLink name={path.grantor} />
          </span>
        )
      )}
    </div>
  );
}

interface StepProps {
  icon: LucideIcon;
  label: string;
  className?: string;
  action?: ReactNode;
  children: ReactNode;
}

export function Step({ icon: Icon, label, className, action, children }: StepProps): ReactNode {
  return (
    <li className={classes("step", className)}>
      <Icon role="img" aria-label={label} />
      <div className="step-body">{children}</div>
      {action}
    </li>
  );
}

/** `unsure` where the part that needs it may not run. */
export function CheckStep({ check, unsure }: { check: Check; unsure?: boolean }): ReactNode {
  const [all, setAll] = useState(false);
  const paths = all ? check.paths : check.paths.slice(0, PATHS_AT_FIRST);
  const hidden = check.paths.length - paths.length;
  const met = check.missing === null;
  const { stage } = usePending();
  const { fix } = check;
  const action = fix && (
    <EditButton small onClick={() => void stage(fix.edits)}>
      {fix.label}
    </EditButton>
  );
  return (
    <Step {...LOOKS[met ? "met" : unsure ? "unsure" : "unmet"]} action={action}>
      {check.missing && <SentenceText sentence={check.missing} />}
      {paths.map((path, index) => (
        <PathLine
          key={index}
          path={path}
          alternative={index > 0 && path.object.name === paths[index - 1]?.object.name}
        />
      ))}
      {hidden > 0 ? (
        <button type="button" className="link muted" onClick={() => setAll(true)}>
          Show {plural(hidden, "more way")}
        </button>
      ) : (
        check.morePaths > 0 && <span className="muted">and {plural(check.morePaths, "more way")}</span>
      )}
      {check.purpose && (
        <span className="muted">
          Needed because <SentenceText sentence={check.purpose} />
        </span>
      )}
    </Step>
  );
}

/** Everything that the answer rests on, a line each. */
export function Steps({ explanation }: { explanation: Explanation }): ReactNode {
  return (
    <ul className="steps">
      {explanation.checks.map((check, index) => (
        <CheckStep key={index} check={check} />
      ))}
      {explanation.obstacles.map((sentence, index) => (
        <Step key={index} icon={X} label="Obstacle" className="unmet">
          <SentenceText sentence={sentence} />
        </Step>
      ))}
      {explanation.reach.map((chain, index) => (
        <Step key={index} icon={LogIn} label="With SET ROLE">
          <div className="path">
            <Chain roles={chain} link={(position) => (position === chain.length - 1 ? "SET ROLE" : "member of")} />
            <span className="muted">would allow it</span>
          </div>
        </Step>
      ))}
      {explanation.notes.map((sentence, index) => (
        <Step key={index} icon={Info} label="Note">
          <SentenceText sentence={sentence} />
        </Step>
      ))}
    </ul>
  );
}

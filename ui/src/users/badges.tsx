import type { ReactNode } from "react";

import type { Badge as Kind, UserRow } from "../api/generated";
import { Badge, type Tone } from "../components/Chip";

export const BADGES: Record<Kind, { word: string; tone: Tone; means: string }> = {
  superuser: { word: "superuser", tone: "warning", means: "Passes every check" },
  admin: { word: "admin", tone: "accent", means: "Manages roles and memberships" },
  viewer: { word: "viewer", tone: "neutral", means: "Sees everyone’s sessions and queries" },
  disabled: { word: "disabled", tone: "neutral", means: "Cannot log in" },
  expired: { word: "expired", tone: "danger", means: "Its password is past its time" },
  connected: { word: "connected", tone: "good", means: "Has a session open now" },
  timed: { word: "timed", tone: "accent", means: "Has a role for a limited time" },
  outsideSignIn: { word: "external authentication", tone: "neutral", means: "Signs in through another service" },
};

export function UserBadges({ user }: { user: UserRow }): ReactNode {
  return (
    <>
      {user.badges.map((kind) => (
        <Badge key={kind} tone={BADGES[kind].tone} title={BADGES[kind].means}>
          {kind === "outsideSignIn" ? user.signInService : BADGES[kind].word}
        </Badge>
      ))}
      {user.superuserUnknown && (
        <Badge title="Only its sign-in service knows whether it is a superuser">superuser?</Badge>
      )}
    </>
  );
}

import type { ReactNode } from "react";

import { Button, IconButton, type ButtonProps } from "../components/Button";
import { useSession } from "../session/session";

/** A button that leads to a change. Over a connection that takes none, it is off and says why. */
export function EditButton({ offBecause, ...rest }: ButtonProps): ReactNode {
  return <Button {...rest} offBecause={useSession().info.cannotWrite ?? offBecause} />;
}

export function EditIconButton({ offBecause, ...rest }: Parameters<typeof IconButton>[0]): ReactNode {
  return <IconButton small {...rest} offBecause={useSession().info.cannotWrite ?? offBecause} />;
}

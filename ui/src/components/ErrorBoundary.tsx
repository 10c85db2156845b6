import { Component, type ReactNode } from "react";

import { toAppError } from "../api/errors";
import type { AppError } from "../api/generated";
import { ErrorState } from "./States";

interface State {
  error: AppError | null;
}

/** Shows a fault in drawing as an error rather than as a blank window. */
export class ErrorBoundary extends Component<{ children: ReactNode }, State> {
  override state: State = { error: null };

  static getDerivedStateFromError(thrown: unknown): State {
    return { error: toAppError(thrown) };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <ErrorState error={error} retry={() => this.setState({ error: null })} /> : this.props.children;
  }
}

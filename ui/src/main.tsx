import "./styles/tokens.css";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/overlays.css";
import "./styles/table.css";

import { QueryClientProvider } from "@tanstack/react-query";
import { Tooltip } from "radix-ui";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";

import { queryClient } from "./api/queries";
import { App } from "./App";
import { ErrorBoundary } from "./components/ErrorBoundary";
import { ProgramProvider } from "./program/ProgramProvider";

// The web view's own menu offers Reload and Back. It is wanted only for editing and copying text.
window.addEventListener("contextmenu", (event) => {
  const editing = event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement;
  if (!editing && window.getSelection()?.isCollapsed !== false) event.preventDefault();
});

// WebView2 reloads on these, and a reload would drop the pending edits.
window.addEventListener("keydown", (event) => {
  const reloads = event.key === "F5" || event.key === "BrowserRefresh" || (event.ctrlKey && event.code === "KeyR");
  if (reloads && import.meta.env.PROD) event.preventDefault();
});

const root = document.getElementById("root");
if (root) {
  createRoot(root).render(
    <StrictMode>
      <QueryClientProvider client={queryClient}>
        <Tooltip.Provider delayDuration={350}>
          <ErrorBoundary>
            <ProgramProvider>
              <App />
            </ProgramProvider>
          </ErrorBoundary>
        </Tooltip.Provider>
      </QueryClientProvider>
    </StrictMode>,
  );
}

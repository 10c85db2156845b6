import { Dialog as Radix, VisuallyHidden } from "radix-ui";
import { useState, type ReactNode } from "react";

import { classes, visible } from "../lib/text";

interface DialogProps {
  title: string;
  description?: ReactNode;
  size?: "small" | "medium" | "large";
  /** Keeps its top edge still, for content that grows as it is filled in. */
  growing?: boolean;
  /** No heading or padding: the children fill it. A click outside closes it. */
  bare?: boolean;
  /** Open, but not drawn yet, so that quick work does not flash. */
  unseen?: boolean;
  footer?: ReactNode;
  /** Makes the dialog a form, which Enter or a submit button in the footer sends. */
  onSubmit?: () => void;
  /** Called on Escape. A click outside does nothing, so typed input is not lost to a slip. */
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is rendered. */
export function Dialog(props: DialogProps): ReactNode {
  const { title, description, size = "medium", growing, bare, unseen, footer, onSubmit, onClose, children } = props;
  const [opener] = useState(document.activeElement);
  const content = (
    <>
      <header className="dialog-header">
        <Radix.Title>{visible(title)}</Radix.Title>
        {description && <Radix.Description className="muted">{description}</Radix.Description>}
      </header>
      <div className="dialog-body">{children}</div>
      {footer && <footer className="dialog-footer">{footer}</footer>}
    </>
  );
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        {/* Radix's own overlay injects a style sheet, which the content security policy forbids. */}
        <div className={classes("backdrop", unseen && "unseen")}>
          <Radix.Content
            className={classes("dialog", size, bare && "bare", growing && "growing")}
            {...(description ? {} : { "aria-describedby": undefined })}
            onInteractOutside={(event) => {
              if (!bare) event.preventDefault();
            }}
            onEscapeKeyDown={(event) => {
              // The first Escape clears a filter.
              const { target } = event;
              if (target instanceof HTMLInputElement && target.type === "search" && target.value !== "")
                event.preventDefault();
            }}
            onCloseAutoFocus={(event) => {
              event.preventDefault();
              if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
            }}
          >
            {bare ? (
              <>
                <VisuallyHidden.Root>
                  <Radix.Title>{visible(title)}</Radix.Title>
                </VisuallyHidden.Root>
                {children}
              </>
            ) : onSubmit ? (
              <form
                noValidate
                onSubmit={(event) => {
                  event.preventDefault();
                  event.stopPropagation();
                  onSubmit();
                }}
              >
                {content}
              </form>
            ) : (
              content
            )}
          </Radix.Content>
        </div>
      </Radix.Portal>
    </Radix.Root>
  );
}

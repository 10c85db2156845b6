import { useState, type ReactNode } from "react";

import type { OpenSession } from "./api/generated";
import { useCommand } from "./api/queries";
import { ErrorState } from "./components/States";
import { Welcome } from "./connections/Welcome";
import { EditorProvider } from "./editing/EditorProvider";
import { Frame } from "./frame/Frame";
import { NavigationProvider } from "./navigation/navigation";
import { NewRoleProvider } from "./new-role/NewRole";
import { PendingProvider } from "./pending/PendingProvider";
import { ReviewProvider } from "./review/ReviewProvider";
import { Opening } from "./session/Opening";
import { SessionContext, type Session } from "./session/session";
import { useConnection } from "./session/useConnection";
import { WelcomeSnapshots } from "./snapshots/WelcomeSnapshots";

export function App(): ReactNode {
  const { connection, open, ...controls } = useConnection();
  const { openSnapshot, close } = controls;
  const launch = useCommand("launch", null);
  const [triedOpening, setTriedOpening] = useState(false);
  const [heardBack, setHeardBack] = useState(false);

  if (connection.state === "open") {
    return <Connected key={connection.serial} info={connection.info} {...controls} />;
  }
  if (launch.error) return <ErrorState error={launch.error} retry={() => void launch.refetch()} />;
  if (!launch.data) return null;

  const openOnce = (request: OpenSession): Promise<void> => {
    setTriedOpening(true);
    return open(request).finally(() => setHeardBack(true));
  };
  return (
    <>
      <Welcome
        open={openOnce}
        openSource={launch.data.hasSource && !triedOpening}
        hidden={launch.data.hasSource && !heardBack}
      >
        <WelcomeSnapshots openSnapshot={openSnapshot} />
      </Welcome>
      {connection.state === "opening" && (
        <Opening progress={connection.progress} waiting={controls.waiting} onCancel={close} />
      )}
    </>
  );
}

function Connected({ info, ...rest }: Session): ReactNode {
  const latest = useCommand("session_info", null);
  return (
    <SessionContext value={{ info: latest.data ?? info, ...rest }}>
      <NavigationProvider>
        <PendingProvider>
          <ReviewProvider>
            <NewRoleProvider>
              <EditorProvider>
                <Frame />
              </EditorProvider>
            </NewRoleProvider>
          </ReviewProvider>
        </PendingProvider>
      </NavigationProvider>
    </SessionContext>
  );
}

/** What most connections leave alone. Each section is folded, and says what it holds. */
import { ChevronRight, FolderOpen } from "lucide-react";
import type { ReactNode } from "react";
import { useFormContext } from "react-hook-form";

import { pickFile } from "../api/backend";
import { Button, IconButton } from "../components/Button";
import { Field, Input, Select } from "../components/Fields";
import { SSL_MODES, type Draft } from "./draft";

interface FoldProps {
  title: string;
  facts: (string | false)[];
  children: ReactNode;
}

export function Fold({ title, facts, children }: FoldProps): ReactNode {
  return (
    <details className="fold" onToggle={(event) => event.currentTarget.scrollIntoView({ block: "nearest" })}>
      <summary>
        <ChevronRight aria-hidden />
        <strong>{title}</strong>
        <span className="truncate">{facts.filter(Boolean).join(" · ")}</span>
      </summary>
      <div className="stack">{children}</div>
    </details>
  );
}

interface FileFieldProps {
  name: "server.sslRootCert" | "server.sslCert" | "server.sslKey" | "sshKey";
  label: string;
  placeholder: string;
  children?: ReactNode;
}

function FileField({ name, label, placeholder, children }: FileFieldProps): ReactNode {
  const { register, setValue, setError, getFieldState, formState } = useFormContext<Draft>();
  const choose = async (): Promise<void> => {
    try {
      const file = await pickFile(label);
      if (file !== null) setValue(name, file, { shouldDirty: true });
    } catch {
      setError(name, { message: "The file dialog could not be opened. Type the path instead." });
    }
  };
  return (
    <Field label={label} error={getFieldState(name, formState).error?.message}>
      <div className="row file-field">
        <Input placeholder={placeholder} {...register(name)} />
        <IconButton variant="plain" label={`Choose a file: ${label}`} icon={FolderOpen} onClick={() => void choose()} />
        {children}
      </div>
    </Field>
  );
}

export function SshSection(): ReactNode {
  const { register, watch } = useFormContext<Draft>();
  const ssh = watch("ssh").trim();
  return (
    <Fold title="SSH" facts={[ssh === "" ? "Not used" : `Through ${ssh}`]}>
      <div className="fields">
        <Field label="SSH host">
          <Input placeholder="user@bastion.example:22" {...register("ssh")} />
        </Field>
        <FileField name="sshKey" label="SSH key" placeholder="Your agent, or ~/.ssh" />
      </div>
      <p className="field-hint">
        A name from ~/.ssh/config brings its settings along. Give the server’s host above as the SSH host knows it.
      </p>
    </Fold>
  );
}

export function TlsSection(): ReactNode {
  const { register, watch, setValue } = useFormContext<Draft>();
  const { sslMode, sslRootCert, sslCert } = watch("server");
  const trustSystem = (): void => {
    setValue("server.sslRootCert", "system", { shouldDirty: true });
    setValue("server.sslMode", "verify-full", { shouldDirty: true });
  };
  const facts = [
    SSL_MODES[sslMode].title,
    sslRootCert !== "" && (sslRootCert === "system" ? "the system’s CAs" : "own CA"),
    sslCert !== "" && "client certificate",
  ];
  return (
    <Fold title="TLS" facts={facts}>
      <Field label="Mode" hint={SSL_MODES[sslMode].meaning}>
        <Select {...register("server.sslMode")}>
          {Object.entries(SSL_MODES).map(([mode, { title }]) => (
            <option key={mode} value={mode}>
              {title} ({mode})
            </option>
          ))}
        </Select>
      </Field>
      <FileField
        name="server.sslRootCert"
        label="CA certificate"
        placeholder="root.crt, if PostgreSQL’s folder has one"
      >
        <Button onClick={trustSystem}>Use the system’s CAs</Button>
      </FileField>
      <div className="fields">
        <FileField name="server.sslCert" label="Client certificate" placeholder="Optional" />
        <FileField name="server.sslKey" label="Client key" placeholder="Optional" />
      </div>
    </Fold>
  );
}

export function AdvancedSection(): ReactNode {
  const { register, watch } = useFormContext<Draft>();
  const { connectTimeout, other } = watch("server");
  const timeout = connectTimeout.trim() || "60";
  return (
    <Fold title="Advanced" facts={[Number(timeout) <= 0 ? "No timeout" : `Gives up after ${timeout} s`, other]}>
      <div className="fields advanced-fields">
        <Field label="Connect timeout" hint="Seconds; 0 for none">
          <Input placeholder="60" inputMode="numeric" {...register("server.connectTimeout")} />
        </Field>
        <Field label="Other parameters" hint="libpq’s, as key=value pairs">
          <Input className="mono" placeholder="channel_binding=require" {...register("server.other")} />
        </Field>
      </div>
    </Fold>
  );
}

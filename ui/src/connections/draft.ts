/** What the editor holds, and how it reads. */
import type { ConnectionForm, PasswordInput, ServerFields, SslMode } from "../api/generated";

/** Rust keeps these two among the other parameters, and the form gives each a field. */
export interface Ssh {
  ssh: string;
  sshKey: string;
}

const PAIR = /(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(\S*))\s*/gs;

export function withoutSsh(server: ServerFields): Ssh & { server: ServerFields } {
  const found = { ssh: "", sshKey: "" };
  const other = server.other.replace(PAIR, (pair, key: string, quoted?: string, bare?: string) => {
    if (key !== "ssh" && key !== "ssh_key") return pair;
    found[key === "ssh" ? "ssh" : "sshKey"] = quoted?.replace(/\\(.)/gs, "$1") ?? bare ?? "";
    return "";
  });
  return { ...found, server: { ...server, other: other.trim() } };
}

function withSsh(server: ServerFields, { ssh, sshKey }: Ssh): ServerFields {
  const pair = (key: string, value: string): string =>
    ssh.trim() === "" || value.trim() === "" ? "" : ` ${key}='${value.trim().replace(/['\\]/g, "\\$&")}'`;
  return { ...server, other: server.other + pair("ssh", ssh) + pair("ssh_key", sshKey) };
}

export interface Draft extends ConnectionForm, Ssh {
  password: string;
  /** Stands for a pasted string's password, which stays in Rust. */
  passwordToken: string | null;
}

export function blankForm(hasKeychain: boolean): ConnectionForm {
  return {
    name: "",
    colour: null,
    production: false,
    readOnly: false,
    server: {
      host: "",
      port: "",
      database: "",
      user: "",
      sslMode: "prefer",
      sslRootCert: "",
      sslCert: "",
      sslKey: "",
      connectTimeout: "",
      other: "",
    },
    passwordMode: hasKeychain ? "keychain" : "ask",
    passwordCommand: "",
    cloud: false,
  };
}

export function takesPassword(form: Pick<ConnectionForm, "passwordMode">): boolean {
  return form.passwordMode === "keychain" || form.passwordMode === "ask";
}

export function toRequest(draft: Draft): { form: ConnectionForm; password: PasswordInput } {
  const { password, passwordToken, ssh, sshKey, ...fields } = draft;
  const form = { ...fields, server: withSsh(fields.server, { ssh, sshKey }) };
  // A password left in a field that is no longer shown must not be used.
  if (takesPassword(form)) {
    if (password !== "") return { form, password: { type: "typed", password } };
    if (passwordToken !== null) return { form, password: { type: "pasted", token: passwordToken } };
  }
  return { form, password: { type: "unchanged" } };
}

export function looksLikeAppPassword(text: string): boolean {
  return text.trim().startsWith("mzp_");
}

/** Or like an app password, which also fills the form. */
export function looksLikeConnectionString(text: string): boolean {
  return text.includes("://") || text.includes("=") || /^\W*(psql\s|jdbc:)/.test(text) || looksLikeAppPassword(text);
}

/** `dba@db.example:6432/orders` */
export function addressOf(server: ServerFields): string {
  const { user, host, port, database } = server;
  const { ssh } = withoutSsh(server);
  const socket = host.startsWith("/");
  const place = `${host.includes(":") && !socket ? `[${host}]` : host}${port === "" || port === "5432" ? "" : `:${port}`}`;
  return socket ? `${user}@${place} · ${database}` : `${user}@${place}/${database}${ssh && ` through ${ssh}`}`;
}

export const SSL_MODES: Record<SslMode, { title: string; meaning: string }> = {
  disable: { title: "Never encrypt", meaning: "Everything crosses the network in the clear." },
  allow: { title: "Encrypt if the server insists", meaning: "Tries without TLS first." },
  prefer: { title: "Encrypt if possible", meaning: "Goes on without TLS if the server has none." },
  require: {
    title: "Always encrypt",
    meaning: "The server’s certificate is checked only if there is a CA certificate.",
  },
  "verify-ca": { title: "Encrypt, and check the issuer", meaning: "The certificate must come from the CA below." },
  "verify-full": {
    title: "Encrypt, and check issuer and host name",
    meaning: "The certificate must come from the CA below and bear the host’s name.",
  },
};

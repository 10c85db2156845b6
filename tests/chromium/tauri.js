// Stands in for what Tauri puts in the page. Grantree's own commands go to bridge.rs.

/** How many commands have not been answered yet. */
window.unanswered = 0;
/** What the system's file dialogs answer with. */
window.chosenPath = null;

/** The latest for each of the window's events. */
const listeners = new Map();
window.dropFiles = (paths) => listeners.get("tauri://drag-drop")({ payload: { paths, position: { x: 0, y: 0 } } });

async function* linesOf(response) {
  let rest = "";
  for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

async function send(command, { request = null, events }, resolve, reject) {
  for await (const line of linesOf(await fetch(`/commands/${command}`, { method: "POST", body: JSON.stringify(request) }))) {
    if ("event" in line) events.onmessage(line.event);
    else if ("Ok" in line) resolve(line.Ok);
    else if ("Err" in line) reject(line.Err);
    else throw new Error(line.fault);
  }
}

window.__TAURI_EVENT_PLUGIN_INTERNALS__ = { unregisterListener() {} };
window.__TAURI_INTERNALS__ = {
  metadata: { currentWindow: { label: "main" }, currentWebview: { label: "main" } },
  transformCallback: (callback) => callback,
  unregisterCallback() {},
  async invoke(command, given = {}) {
    if (command.startsWith("plugin:dialog|")) return chosenPath;
    if (command === "plugin:event|listen") listeners.set(given.event, given.handler);
    if (command.startsWith("plugin:") || command === "enable_menu_items") return null;
    // This one waits for as long as `ssh` has nothing to ask.
    if (command === "ssh_question") return new Promise((resolve, reject) => void send(command, given, resolve, reject));
    unanswered++;
    return new Promise((resolve, reject) => void send(command, given, resolve, reject)).finally(() => unanswered--);
  },
};

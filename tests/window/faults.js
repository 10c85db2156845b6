// Gathers whatever goes wrong in the page.
window.faults = [];
addEventListener("securitypolicyviolation", (event) => faults.push(`blocked by ${event.violatedDirective}`));
addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
addEventListener("error", (event) => event.error && faults.push(event.message));
// React reports here what an error boundary has caught.
console.error = (...parts) => faults.push(parts.map(String).join(" "));

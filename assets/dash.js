// Calls a Dash callback without Dash's scheduler. The request's form is private to Dash: only this file builds it.
(() => {
  const E = (window.epidash ??= {});
  const TIMEOUT_MS = 20000;

  // Gives the callback's reply, or { error } for a refusal, or { busy } if the server did not answer.
  E.call = async (id, value) => {
    const body = { output: `${id}.reply`, outputs: { id, property: "reply" }, inputs: [{ id, property: "ask", value }] };
    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), TIMEOUT_MS);
    try {
      const response = await fetch("_dash-update-component", {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(body),
        signal: patience.signal,
      });
      const { error, response: outputs } = await response.json();
      if (response.status === 408 || response.status === 503) return { busy: error.message };
      return error ? { error } : outputs[id].reply;
    } catch {
      return { busy: "The server is not answering. Trying again…" };
    } finally {
      clearTimeout(timer);
    }
  };
})();

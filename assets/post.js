// Requests to the JSON routes.
(() => {
  const E = (window.epidash ??= {});

  E.NO_ANSWER = { error: { field: "server", message: "The server is not answering. Try again in a moment." } };
  E.reasonOf = ({ field, message }) => (message.startsWith(`${field}: `) ? message.slice(field.length + 2) : message);

  // The reply as JSON. A refusal has `error`, and so has a request that got no answer.
  E.post = async (route, body) => {
    try {
      const response = await fetch(`api/v1/${route}`, { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) });
      return await response.json();
    } catch {
      return E.NO_ANSWER;
    }
  };
})();

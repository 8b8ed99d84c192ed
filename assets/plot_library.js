// Waits for Plotly's script, and fetches it again if it fails to load.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const PAUSES_MS = [300, 1500, 4000];
  const first = document.getElementById("plotly-script");
  let tries = 0;
  let failed = false;

  const report = (status) => {
    failed = status === "failed";
    E.update?.({}); // Plotly may come before the store's script.
  };
  E.usePlotly = () => E.useStore(() => (window.Plotly ? "ready" : failed ? "failed" : "loading"));

  const fetchAgain = () => {
    report("loading");
    // Another address, since a script that was cut short may be in the cache.
    const script = Object.assign(document.createElement("script"), { src: `${first.src}?try=${++tries}`, onload: settle, onerror: settle });
    document.head.append(script);
  };

  const settle = () => {
    if (window.Plotly) report("ready");
    else if (tries < PAUSES_MS.length) setTimeout(fetchAgain, PAUSES_MS[tries]);
    else report("failed");
  };

  // The script may have failed before this one ran. The window's load event comes after it in any case.
  let settled = false;
  const settleOnce = () => {
    if (!settled) settle();
    settled = true;
  };
  ["load", "error"].forEach((type) => first?.addEventListener(type, settleOnce));
  if (first) addEventListener("load", settleOnce);

  // Stands in a plot's place until it can be drawn.
  E.PlotlyMissing = ({ status }) =>
    status === "failed"
      ? h("div", { className: "plot-missing", role: "alert" },
          h("p", null, "The script that draws the plots could not be loaded. Check the connection."),
          h(E.Button, { label: "Try again", onClick: fetchAgain }))
      : h("div", { className: "plot-missing" }, "Loading the plot…");
})();

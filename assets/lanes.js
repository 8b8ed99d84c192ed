// Calls the app's Dash callbacks, in lanes: one for the answer and quick panels, two for slow panels.
//
// A lane has one question in flight and then asks about the newest state. So no reply can overtake
// another, and plots keep moving during a drag. Dash's own scheduler would drop each reply that has a
// successor, and adds a frame to every move, so the lanes post to the callbacks themselves (dash.js).
(() => {
  const E = (window.epidash ??= {});
  const PAUSE_MS = 120; // Slow panels wait for a pause after the last change was drawn ...
  const LONGEST_WAIT_MS = 700; // ... but not for longer than this.
  const IDLE_MS = 900; // Panels out of view are brought up to date after this.
  const RETRY_MS = 1500;

  const lanes = { main: { callback: "main" }, slow: [{ callback: "slow" }, { callback: "slow" }] };
  const inView = new Map();
  let answered = 0;
  let seen = { version: 0, at: 0 };
  let drawnAt = 0;
  let slowSentAt = 0;
  let quietUntil = 0;
  let timer;

  E.setInView = (id, visible) => {
    inView.set(id, visible);
    E.pump();
  };

  const ask = async (lane, panels, click) => {
    const { spec, params, view, options, pins, extra, version } = E.store;
    lane.pending = panels;
    const reply = await E.call(lane.callback, { page: spec.name, params, view, options, pins, extra, panels, click });
    lane.pending = null;
    receive(lane, reply, version, panels);
  };

  E.isAnswered = () => answered === E.store.version;

  let waitingClick;
  E.click = (click) => {
    waitingClick = click;
    E.pump();
  };

  E.pump = () => {
    const { spec, version, result, panels, error } = E.store;
    const now = performance.now();
    if (seen.version !== version) seen = { version, at: now };
    clearTimeout(timer);

    const quiet = now - seen.at;
    const asked = [lanes.main, ...lanes.slow].flatMap((lane) => lane.pending ?? []);
    const isSlow = (id) => result.slow?.includes(id);
    const stale = spec.panels
      .filter((panel) => E.isOpen(panel) && (result.shown?.includes(panel.id) ?? panel.first))
      .map((panel) => panel.id)
      .filter((id) => panels[id]?.version !== version && !asked.includes(id) && !(panels[id]?.retryAt > now));
    // Until the browser has said, the first panel counts as in view, and so comes with the first answer.
    const visible = stale.filter((id) => inView.get(id) ?? id === spec.panels[0].id);
    const unseen = stale.filter((id) => !visible.includes(id) && (!isSlow(id) || !panels[id] || E.inBrief(id)));
    const next = quiet > IDLE_MS && !visible.length && !asked.length ? unseen.slice(0, 1) : [];
    const due = [...visible, ...next];

    if (!lanes.main.pending && now >= quietUntil) {
      const quick = due.filter((id) => !isSlow(id));
      if (answered !== version) ask(lanes.main, quick);
      else if (waitingClick) ask(lanes.main, [], waitingClick), (waitingClick = null);
      else if (quick.length && !error) ask(lanes.main, quick);
    }
    const mayAskSlow = (answered === version && now - drawnAt > PAUSE_MS) || (quiet <= PAUSE_MS && now - slowSentAt > LONGEST_WAIT_MS);
    if (mayAskSlow && !error && now >= quietUntil) {
      for (const id of due.filter(isSlow)) {
        const lane = lanes.slow.find((candidate) => !candidate.pending);
        if (lane) ask(lane, [id]), (slowSentAt = now);
      }
    }
    const waiting = visible.length || unseen.length || Object.values(panels).some((panel) => panel.retryAt > now);
    if (answered !== version || (waiting && !error)) timer = setTimeout(E.pump, 60);
  };

  const receive = (lane, reply, version, asked) => {
    const { store } = E;
    const values = { panels: { ...store.panels } };
    const refusal = reply.panels || reply.patch ? null : reply;
    for (const id of asked) {
      const { content, error, busy } = reply.panels?.[id] ?? (lane !== lanes.main && refusal) ?? {};
      const last = store.panels[id]?.content;
      if (busy) values.panels[id] = { content: last, busy, retryAt: performance.now() + RETRY_MS };
      else if (content || error) values.panels[id] = { content: content ?? last, error, version };
    }
    if (reply.patch) {
      E.undoable("Undo the click", () => E.setParams(reply.patch));
    } else if (lane !== lanes.main) {
      E.update(values);
    } else if (reply.busy) {
      quietUntil = performance.now() + RETRY_MS;
      E.update({ trouble: reply.busy });
    } else if (reply.error) {
      answered = version;
      E.update({ ...values, trouble: "", error: reply.error });
      if (store.result.link) E.remember(); // The address follows what is still shown.
    } else {
      if (answered !== version) {
        drawnAt = Infinity;
        setTimeout(() => (drawnAt = performance.now())); // React and Plotly draw before this runs.
      }
      answered = version;
      if (version === store.version) {
        Object.assign(values, { params: reply.state.params, options: { ...store.options, ...reply.state.options } });
      }
      E.update({ ...values, trouble: "", error: null, result: { ...reply, panels: null, version } });
      if (version === store.version) E.remember();
    }
    E.pump();
  };
})();

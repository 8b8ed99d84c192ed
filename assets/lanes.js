// Talks to the server through Dash callbacks, called lanes.
//
// A lane has one question in flight and then asks about the newest state. So no reply can overtake
// another, and plots keep moving during a drag, where Dash would drop each reply that has a successor.
(() => {
  const E = (window.epidash ??= {});
  const PAUSE_MS = 120; // Slow panels wait for a pause in the changes ...
  const LONGEST_WAIT_MS = 700; // ... but not for longer than this.
  const IDLE_MS = 900; // Panels out of view are brought up to date after this.
  const RETRY_MS = 1500;

  const lanes = {};
  const inView = new Set();
  let serial = 0;
  let answered = 0;
  let seen = { version: 0, at: 0 };
  let slowSentAt = 0;
  let quietUntil = 0;
  let timer;

  E.setInView = (id, visible) => {
    inView[visible ? "add" : "delete"](id);
    E.pump();
  };

  const ask = (lane, panels, click) => {
    const { spec, params, view, options, pins, extra, version } = E.store;
    lane.pending = { serial: ++serial, version, panels };
    lane.send({ page: spec.name, serial, params, view, options, pins, extra, panels, click });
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
    if (!lanes.main) return;
    if (seen.version !== version) seen = { version, at: now };
    clearTimeout(timer);

    const quiet = now - seen.at;
    const asked = Object.values(lanes).flatMap((lane) => lane.pending?.panels ?? []);
    const isSlow = (id) => result.slow?.includes(id);
    const stale = spec.panels
      .filter((panel) => E.isOpen(panel) && (result.shown?.includes(panel.id) ?? panel.first))
      .map((panel) => panel.id)
      .filter((id) => panels[id]?.version !== version && !asked.includes(id) && !(panels[id]?.retryAt > now));
    const visible = stale.filter((id) => inView.has(id));
    const unseen = stale.filter((id) => !inView.has(id) && (!isSlow(id) || !panels[id] || E.inBrief(id)));
    const next = quiet > IDLE_MS && !visible.length && !asked.length ? unseen.slice(0, 1) : [];
    const due = [...visible, ...next];

    if (!lanes.main.pending && now >= quietUntil) {
      const quick = due.filter((id) => !isSlow(id));
      if (answered !== version) ask(lanes.main, quick);
      else if (waitingClick) ask(lanes.main, [], waitingClick), (waitingClick = null);
      else if (quick.length && !error) ask(lanes.main, quick);
    }
    const mayAskSlow = quiet > PAUSE_MS ? answered === version : now - slowSentAt > LONGEST_WAIT_MS;
    if (mayAskSlow && !error && now >= quietUntil) {
      for (const id of due.filter(isSlow)) {
        const lane = [lanes.slow1, lanes.slow2].find((candidate) => candidate && !candidate.pending);
        if (lane) ask(lane, [id]), (slowSentAt = now);
      }
    }
    const waiting = visible.length || unseen.length || Object.values(panels).some((panel) => panel.retryAt > now);
    if (answered !== version || (waiting && !error)) timer = setTimeout(E.pump, 60);
  };

  const postpone = (trouble) => {
    quietUntil = performance.now() + RETRY_MS;
    E.update({ trouble });
  };

  const receive = (lane, reply) => {
    if (reply.serial !== lane.pending?.serial) return;
    const { version, panels: asked } = lane.pending;
    const { store } = E;
    lane.pending = null;
    const values = { trouble: "", panels: { ...store.panels } };
    const refusal = reply.panels || reply.patch ? null : reply;
    for (const id of asked) {
      const { content, error, busy } = reply.panels?.[id] ?? (lane !== lanes.main && refusal) ?? {};
      const last = store.panels[id]?.content;
      if (busy) values.panels[id] = { content: last, busy, retryAt: performance.now() + RETRY_MS };
      else if (content || error) values.panels[id] = { content: content ?? last, error, version };
    }
    if (reply.patch) {
      E.setParams(reply.patch);
    } else if (lane !== lanes.main) {
      E.update(values);
    } else if (reply.busy) {
      postpone(reply.busy);
    } else if (reply.error) {
      answered = version;
      E.update({ ...values, error: reply.error });
    } else {
      answered = version;
      if (version === store.version) {
        Object.assign(values, { params: reply.state.params, options: { ...store.options, ...reply.state.options } });
      }
      E.update({ ...values, error: null, result: { ...reply, panels: null, version } });
      if (version === store.version) E.remember();
    }
    E.pump();
  };

  E.Lane = ({ id, reply, setProps }) => {
    const lane = (lanes[id] ??= {});
    const loading = window.dash_component_api.useDashContext().useLoading();
    lane.send = (question) => setProps({ ask: question });
    React.useEffect(E.pump, []);
    React.useLayoutEffect(() => {
      if (reply) receive(lane, reply);
    }, [reply]);
    // Dash does not report a failed callback: it only stops loading.
    React.useEffect(() => {
      const { pending } = lane;
      if (loading || !pending) return undefined;
      const watch = setTimeout(() => {
        if (lane.pending !== pending) return;
        lane.pending = null;
        postpone("The server is not answering. Trying again…");
        E.pump();
      }, 1000);
      return () => clearTimeout(watch);
    }, [loading]);
    return null;
  };
})();

// Present: one screen with the question, one sentence, one plot and a few sliders. A clicker steps through the lesson.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const DIRECTIONS = { PageDown: 1, ArrowRight: 1, ArrowDown: 1, " ": 1, PageUp: -1, ArrowLeft: -1, ArrowUp: -1 };

  const shownPanels = () => E.store.spec.panels.filter((panel) => E.store.result.shown?.includes(panel.id) ?? panel.first);
  const firstPanel = () => E.store.spec.panels.find((panel) => panel.first);
  const figureOf = (id, index = 0) => {
    const figures = E.store.panels[id]?.content?.figures;
    return figures?.[index] ?? figures?.[0];
  };

  // The user's choice, or else the lesson's, or else the page's first.
  const stagedPlot = (now) => {
    const asked = E.store.view.plot || (now?.phase === E.PHASES.NOTICE && now.step.noticePlot) || now?.step.plot || "";
    return shownPanels().some(({ id }) => id === E.plotParts(asked).id) ? asked : firstPanel().id;
  };

  const move = (direction) => {
    const now = E.lessonNow();
    if (now) return E.moveLesson(direction);
    if (E.store.spec.lesson.length) return direction > 0 && E.goToStep(1);
    const ids = shownPanels().map(({ id }) => id);
    const next = ids[ids.indexOf(E.plotParts(stagedPlot()).id) + direction];
    return next && E.setView({ plot: next });
  };

  const leave = () => (E.lessonNow()?.isWritten ? E.endLesson() : E.setView({ mode: "normal", plot: "" }));

  const useKeys = (stage) =>
    React.useEffect(() => {
      let pointedAt = null;
      const onKey = (event) => {
        const { key, target } = event;
        if (event.ctrlKey || event.metaKey || event.altKey || E.store.opening || stage.current.querySelector("dialog[open]")) return;
        if (key === "Escape") return void leave();
        // A lecturer who has dragged a slider goes back to the clicker without a thought for the focus.
        // Nor should the clicker change a guess.
        const isClicker = key.startsWith("Page") && (target === pointedAt || target.matches?.(".sketch-slider input"));
        const isControls = target.matches?.(key === " " ? "input, select, textarea, button, a" : "input, select, textarea, .table");
        if (!DIRECTIONS[key] || (isControls && !isClicker)) return;
        event.preventDefault();
        stage.current.focus({ preventScroll: true });
        if (!event.repeat) move(key === " " && event.shiftKey ? -1 : DIRECTIONS[key]);
      };
      const listening = new AbortController();
      addEventListener("keydown", onKey, listening);
      addEventListener("pointerdown", ({ target }) => (pointedAt = target), listening);
      addEventListener("focusin", ({ target }) => target !== pointedAt && (pointedAt = null), listening);
      stage.current.focus({ preventScroll: true });
      return () => {
        listening.abort();
        setTimeout(() => document.querySelector(".toolbar .present")?.focus({ preventScroll: true }));
      };
    }, []);

  // The lanes fetch a panel that is open and in view.
  const useStaged = (ids) =>
    React.useEffect(() => {
      E.update({ staged: ids });
      ids.forEach((id) => E.setInView(id, true));
      return () => {
        E.update({ staged: [] });
        ids.forEach((id) => E.setInView(id, false));
      };
    }, [ids.join()]);

  // Its height is fixed, so that the plot stays put during a drag. Long text gets smaller type.
  const Words = ({ texts, children }) => {
    const box = React.useRef();
    React.useLayoutEffect(() => {
      const fit = () => {
        const { style } = box.current;
        style.fontSize = "1rem";
        for (let size = 0.94; size > 0.5 && box.current.scrollHeight > box.current.clientHeight + 1; size -= 0.06) style.fontSize = `${size}rem`;
      };
      fit();
      const frame = requestAnimationFrame(fit); // By then the mode's styles apply.
      addEventListener("resize", fit);
      return () => {
        cancelAnimationFrame(frame);
        removeEventListener("resize", fit);
      };
    }, [texts]);
    return h("div", { ref: box, className: "stage-words" }, children);
  };

  const Heading = ({ now, sentence, verdict, swap }) => {
    const [question] = React.useState(() => document.title.replace(/ · epidash$/, ""));
    const noticing = now?.phase === E.PHASES.NOTICE && now.notice;
    const place = now && `Step ${now.number} of ${now.steps.length}`;
    const title = now?.isWritten && E.store.written.lesson.title;
    return h(Words, { texts: JSON.stringify([now?.key, noticing, sentence, verdict, swap]) },
      now && h("p", { className: "stage-place" }, title && `${title} · `, place, now.step.title && ": ", now.say(now.step.title)),
      h("h1", { "aria-live": "polite" }, now?.step.predict ? now.say(now.step.predict) : question),
      h("div", { "aria-live": "polite", "aria-atomic": true },
        noticing ? h("p", { className: "stage-sentence noticed" }, now.say(noticing)) : sentence && h("p", { className: "stage-sentence" }, E.rich(sentence)),
        verdict && h("p", { className: "stage-verdict" }, verdict),
        swap && h("p", { className: "stage-swap" }, E.rich(swap))),
      now?.veiled && h(E.Givens, { page: now.step.pageTitle, givens: now.step.givens, most: 310 }));
  };

  // A plot as high as the room that its legend leaves.
  const FittedPlot = ({ figure, guess, isClose, handles, children, ...props }) => {
    const box = React.useRef();
    const [size, setSize] = React.useState(null);
    React.useLayoutEffect(() => {
      const area = box.current.querySelector(".plot-area");
      let [last, growths] = [0, 0];
      const sizes = new ResizeObserver(([{ contentRect }]) => {
        const height = Math.round(contentRect.height);
        const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
        if (height) setSize({ height, fontSize: Math.round(Math.max(11, Math.min(0.9 * rem, contentRect.width / 32))) });
        // Which labels leave the legend for the plot depends on the plot's height, so the two could take turns for ever.
        if (height > last) growths++;
        else if (height < last && growths > 2) area.style.maxHeight = `${height}px`;
        last = height;
      });
      const release = () => {
        growths = 0;
        area.style.maxHeight = "";
      };
      sizes.observe(area);
      addEventListener("resize", release);
      return () => {
        sizes.disconnect();
        removeEventListener("resize", release);
      };
    }, []);
    const drawn = React.useMemo(() => {
      const { meta } = figure.layout;
      const kept = handles ? { ...figure, layout: { ...figure.layout, meta: { ...meta, handles: meta.handles?.filter(({ param }) => handles.includes(param)) } } } : figure;
      return E.withGuess(size ? E.restacked(kept, size.height, size.fontSize) : kept, guess, isClose);
    }, [figure, guess, isClose, size?.height, size?.fontSize, handles?.join()]);
    return h("div", { ref: box, className: "stage-plot" }, h(E.Plot, { ...props, ...size, figure: drawn }, children));
  };

  // A panel that has tables or a diagram in place of a plot.
  const Unplotted = ({ panel, content }) =>
    h("div", { className: "stage-tables table", tabIndex: 0, role: "group", "aria-label": E.bare(panel.title) },
      h(E.Facts, content),
      panel.widgets.map((name) => h(E[name], { key: name, panel, content })),
      content.tables.map((table, key) => h(E.Table, { key, table, name: panel.title })),
      content.caption && h("p", { className: "caption" }, E.rich(content.caption)),
      !E.lessonNow() && h(E.Actions, content));

  const PlotChoice = ({ plot }) => {
    const choices = E.plotChoices(shownPanels().map(({ id, title }) => [id, title]));
    return h(E.Select, { id: "stage-plot", "aria-label": "Plot", choices, value: plot, onChange: (next) => E.setView({ plot: next }) });
  };

  const Steps = ({ now }) => {
    if (!now) return E.store.spec.lesson.length > 0 && h(E.Button, { label: "Lesson", onClick: () => E.goToStep(1) });
    const { steps, number, phase } = now;
    const isLast = number === steps.length && phase === E.PHASES.NOTICE;
    return h("div", { className: "stage-steps" },
      h("div", { className: "switch", role: "group", "aria-label": "Part of the step" },
        ["Predict", "Try", "Notice"].map((label, index) =>
          h("button", { key: label, type: "button", "aria-pressed": index === phase, onClick: () => E.goTo(number, index) }, label))),
      h(E.Button, { label: "Back", disabled: number === 1 && !phase, onClick: () => move(-1) }),
      h(E.Button, { label: isLast ? "Finish" : ["Try it", "What to notice", "Next step"][phase], kind: "primary", onClick: isLast ? E.endLesson : () => move(1) }));
  };

  // The plots that Play shows: a time series, and the phase portrait if the page has one.
  const playedPlots = (staged) => {
    const first = firstPanel();
    const isTime = E.isTimeSeries(staged.figure, figureOf(first.id));
    const phase = staged.figure?.layout.meta.track ? staged.panel : shownPanels().find(({ id }) => id === "phase");
    return { time: isTime ? staged : { panel: first, figure: figureOf(first.id) }, phase };
  };

  // Everything that the stage's parts are drawn from.
  const useScene = () => {
    const store = E.store;
    E.useStore((s) => s.version);
    ["result", "panels", "error", "guesses", "sketching", "playing", "opening"].forEach((key) => E.useStore((s) => s[key]));
    const now = E.lessonNow();
    const plot = stagedPlot(now);
    const { id, index } = E.plotParts(plot);
    const panel = store.spec.panels.find((candidate) => candidate.id === id);
    const staged = { panel, figure: figureOf(id, index), ...store.panels[id] };
    const predicting = now?.phase === E.PHASES.PREDICT;
    const sketching = predicting && (now.veiled || store.sketching === now.key);
    const guessKey = `${now?.key} ${plot}`;
    const guess = store.guesses?.[guessKey];
    const blank = E.useBlank(now, plot, sketching, guess?.curve);
    const hasPlayed = E.useHasPlayed();
    const played = store.playing && !sketching ? playedPlots(staged) : null;
    // A page may name a panel whose lead, while it shows, says more than the headline.
    const leading = shownPanels().find((candidate) => candidate.id === E.leadOf?.[store.spec.name])?.id;
    const lead = (!panel.first && staged.content?.lead) || store.panels[leading]?.content?.lead;
    useStaged([...new Set([id, leading ?? id, ...(played ? [played.time.panel.id, played.phase?.id ?? id] : [])])]);
    const onGuess = (next) => E.update({ guesses: { ...store.guesses, [guessKey]: next } });
    const sliders = E.slidersFor(now?.step, [id, now?.step.plot, now?.step.noticePlot].map((name) => E.plotParts(name ?? "").id));
    return { now, plot, lead, index, staged, predicting, sketching, blank, played, hasPlayed, guess, onGuess, sliders };
  };

  const Plots = ({ now, index, staged: { panel, figure, content, error }, predicting, sketching, blank, played, guess, onGuess, sliders }) => {
    const note = (text) => h("p", { className: "stage-note" }, text);
    const { title } = panel;
    if (sketching && blank) {
      return h(FittedPlot, { key: "sketch", figure: blank.figure, guess, title }, blank.curve && h(E.SketchPad, { blank, guess, onGuess }));
    }
    if (sketching && (blank === undefined || now.veiled)) return note(blank === undefined ? "Working…" : "The plot appears when you try it.");
    const shared = { guess: predicting ? null : guess, isClose: now?.phase === E.PHASES.TRY && !played, handles: now?.isWritten ? sliders.map(({ name }) => name) : null };
    if (played?.time.figure) {
      const portrait = played.phase && figureOf(played.phase.id);
      return [
        h(FittedPlot, { key: "time", ...shared, figure: played.time.figure, title: played.time.panel.title, handles: [] }, h(E.TimeMark, { figure: played.time.figure })),
        portrait?.layout.meta.track && h(FittedPlot, { key: "phase", figure: portrait, title: played.phase.title }, h(E.PhaseMark, { figure: portrait })),
      ];
    }
    if (error || !content) return note(error?.message ?? "Working…");
    if (!figure) return h(Unplotted, { panel, content });
    const onClick = panel.clickable && !index && !now?.isWritten ? (x, y) => E.click({ panel: panel.id, x, y }) : null;
    return h(FittedPlot, { key: `${panel.id} ${index}`, ...shared, figure, title, onClick });
  };

  const sentenceOf = ({ now, lead, predicting, sketching, blank, played, hasPlayed }) => {
    if (sketching && blank?.curve) return E.sketchPrompt(blank);
    // While the room predicts, the headline would often give the answer away.
    if (predicting) return sketching && !now.veiled && blank !== undefined ? "This plot has no curve to guess." : "";
    if (played && !hasPlayed) return "Watch it unfold, day by day. The outcome is told at the end.";
    const sentence = lead || E.store.result.answer?.headline;
    // A yes or no answers the page's question, which a step's question has replaced.
    return now?.step.predict ? sentence?.replace(/^\*\*(Yes|No)\.\*\* /, "") : sentence;
  };

  const remarkOn = ({ now, predicting, guess, staged }) => {
    if (!now || predicting) return "";
    const undated = (params) => JSON.stringify({ ...params, start_date: null });
    const isMoved = undated(E.store.params) !== undated(now.step.after.params);
    if (isMoved && now.phase === E.PHASES.NOTICE && now.notice) return "The sliders have moved, so the plot no longer shows this. Notice puts them back.";
    return E.verdictOn(guess, staged.figure, E.isTimeSeries(staged.figure, figureOf(firstPanel().id)));
  };

  // The room must be told when what to notice is on another plot than the one just tried.
  const swapOf = ({ now, plot, staged, played }) => {
    const isSwapped = now?.phase === E.PHASES.NOTICE && !played && plot === now.step.noticePlot && plot !== (now.step.plot || firstPanel().id);
    return isSwapped ? `This is another plot: “${staged.panel.title}”.` : "";
  };

  const Side = ({ now, sketching, blank, guess, onGuess, sliders }) => {
    const missing = now?.phase > E.PHASES.PREDICT && E.isAnswered() ? (now.step.sliders?.length ?? 0) - sliders.length : 0;
    return h("div", { className: "stage-side" },
      h("div", { className: "stage-sliders" },
        sketching && blank?.curve ? h(E.SketchControls, { blank, guess, onGuess }) : !now?.veiled && h(E.FewSliders, { sliders }),
        missing > 0 && h("p", { className: "help" }, "Some of this step's sliders do not apply to the scenario as it stands.")),
      h(E.RoomCode, { now }));
  };

  const Bar = ({ now, plot, predicting, sketching, played }) => {
    const canPlay = !sketching && Boolean(figureOf(firstPanel().id)?.layout.xaxis);
    const guessing = sketching ? () => E.update({ sketching: null }) : E.sketch;
    const exit = now?.isWritten ? "Leave the lesson" : "End presentation";
    return h("div", { className: "stage-bar" },
      h(Steps, { now }),
      predicting && !now.veiled && h(E.Button, { label: sketching ? "Stop drawing" : "Draw your guess", onClick: guessing }),
      canPlay && h(E.Button, { label: played ? "Stop playing" : "Play", title: played ? null : "Run time forward on the plot, day by day", onClick: () => E.update({ playing: !played }) }),
      !now?.isWritten && h(PlotChoice, { plot }),
      h(E.Button, { label: exit, "aria-label": exit, kind: "quiet", onClick: leave }));
  };

  E.Stage = () => {
    const stage = React.useRef();
    const scene = useScene();
    const { now, staged, sketching, played } = scene;
    const { opening, version, error } = E.store;
    useKeys(stage);
    React.useEffect(() => () => E.update({ playing: false, sketching: null }), []);
    React.useEffect(() => void scrollTo(0, 0), [now?.key, now?.phase]);
    const isFresh = staged.version === version || Boolean(error);
    const busy = Boolean(opening) || (sketching ? scene.blank === undefined : !isFresh);
    return h("section", { ref: stage, className: "stage", tabIndex: -1, "aria-label": "Presentation", "aria-busy": busy, "data-phase": now?.phase ?? "none" },
      opening
        ? h("h1", { className: "stage-note" }, "Opening the lesson…")
        : h(React.Fragment, null,
            h(Heading, { now, sentence: sentenceOf(scene), verdict: remarkOn(scene), swap: swapOf(scene) }),
            h("div", { className: "stage-main", "data-waiting": !isFresh && !sketching, "data-playing": Boolean(played) },
              h("div", { className: "stage-plots" }, h(Plots, scene)),
              played?.time.figure && h(E.PlayBar, { figure: played.time.figure })),
            h(Side, scene),
            h(Bar, scene)));
  };
})();

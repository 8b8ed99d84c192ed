// Play: time runs forward on a time series while a point moves along the phase portrait.
//
// The clock is a store of its own, and its marks lie on the plots, so a frame redraws neither Plotly nor the page.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const RUN_MS = 12000;
  const STEPS = 10; // With reduced motion, a press moves on by one of these.
  const listeners = new Set();
  let clock = { share: 0, running: false, span: null }; // `span` is the days that the time series shows.
  let frameRequest;

  const subscribe = (listener) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };
  const useClock = () => React.useSyncExternalStore(subscribe, () => clock);
  E.useHasPlayed = () => React.useSyncExternalStore(subscribe, () => clock.share >= 1);
  const set = (values) => {
    clock = { ...clock, ...values };
    listeners.forEach((listener) => listener());
  };
  const dayOf = ({ share, span }) => span[0] + share * (span[1] - span[0]);
  const prefersStill = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

  const pause = (values) => {
    cancelAnimationFrame(frameRequest);
    set({ ...values, running: false });
  };

  const run = () => {
    pause({ share: clock.share < 1 ? clock.share : 0 });
    if (prefersStill()) return set({ share: Math.min(1, Math.round(clock.share * STEPS + 1) / STEPS) });
    let last;
    const tick = (now) => {
      // It waits for the plots, and a slow frame does not skip the peak.
      const share = Math.min(1, clock.share + (clock.span ? Math.min(100, now - (last ?? now)) / RUN_MS : 0));
      last = now;
      set({ share, running: share < 1 });
      if (share < 1) frameRequest = requestAnimationFrame(tick);
    };
    frameRequest = requestAnimationFrame(tick);
    return set({ running: true });
  };

  // The frame of the plot that a mark lies on, renewed at each redraw.
  const useFrame = () => {
    const mark = React.useRef();
    const [frame, setFrame] = React.useState(null);
    React.useEffect(() => {
      const area = mark.current.parentNode;
      const measure = () => {
        const div = area.querySelector(".js-plotly-plot");
        if (div?._fullLayout?.xaxis) setFrame({ ...E.plotFrame(div), bottom: div._fullLayout._size.t + div._fullLayout._size.h });
      };
      measure();
      area.addEventListener("epidash:drawn", measure);
      return () => area.removeEventListener("epidash:drawn", measure);
    }, []);
    return [mark, frame];
  };

  const point = (frame, x, y) => {
    const [cx, cy] = [frame.x(x), Math.min(frame.y(y), frame.top + frame.height)];
    const inside = cx >= frame.left - 1 && cx <= frame.left + frame.width + 1 && cy >= frame.top - 1;
    return inside && h("circle", { className: "play-point", cx, cy, r: 9 });
  };

  E.TimeMark = ({ figure }) => {
    const now = useClock();
    const [mark, frame] = useFrame();
    const curve = React.useMemo(() => E.curvesOf(figure).slice(0, 1).map((trace) => E.pointsOf(trace, figure))[0], [figure]);
    React.useEffect(() => {
      if (frame) set({ span: [frame.xAt(frame.left), frame.xAt(frame.left + frame.width)] });
    }, [frame]);
    const day = frame && now.span && dayOf(now);
    const x = frame && frame.left + now.share * frame.width;
    return h("svg", { ref: mark, className: "play-mark", "aria-hidden": true },
      frame && now.span && h(React.Fragment, null,
        h("rect", { x, y: frame.top - 6, width: (1 - now.share) * frame.width + 6, height: frame.bottom - frame.top + 5 }),
        h("path", { d: `M${x} ${frame.top}V${frame.bottom}` }),
        curve && point(frame, day, E.between(curve.x, curve.y, day))));
  };

  E.PhaseMark = ({ figure }) => {
    const now = useClock();
    const [mark, frame] = useFrame();
    const { track } = figure.layout.meta;
    const path = React.useMemo(() => ({ t: E.numbersOf(track.t), ...E.pointsOf(track, figure) }), [figure]);
    return h("svg", { ref: mark, className: "play-mark", "aria-hidden": true },
      frame && now.span && point(frame, ...[path.x, path.y].map((values) => E.between(path.t, values, dayOf(now)))));
  };

  // Starts the clock when it appears, and takes the focus so that Space pauses.
  E.PlayBar = ({ figure }) => {
    const now = useClock();
    const bar = React.useRef();
    React.useEffect(() => {
      set({ share: 0 });
      run();
      const timer = setTimeout(() => bar.current?.firstChild.focus({ preventScroll: true })); // After a new stage has taken it.
      return () => {
        clearTimeout(timer);
        pause({ span: null });
      };
    }, []);
    const day = now.span ? dayOf(now) : 0;
    const { offset, scale } = figure.layout.meta.axes[0];
    const text = figure.layout.xaxis.type === "date"
      ? new Date(offset + scale * day).toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" })
      : `Day ${Math.round(day) + 0}`;
    const label = now.running ? "Pause" : now.share >= 1 ? "Play again" : prefersStill() ? "Step on" : "Go on";
    return h("div", { ref: bar, className: "play-bar" },
      h(E.Button, { label, onClick: () => (now.running ? pause() : run()) }),
      h("input", { type: "range", min: 0, max: 200, value: Math.round(200 * now.share), "aria-label": "Time", "aria-valuetext": text, onChange: ({ target }) => pause({ share: target.value / 200 }) }),
      h("span", { "aria-hidden": true }, text));
  };
})();

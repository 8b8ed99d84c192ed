// The measures of /outbreak as bars under a plot, on its time axis. A bar is dragged whole, or by either end.
(() => {
  const E = (window.epidash ??= {});
  const O = (E.outbreak ??= {});
  const h = React.createElement;
  const LETTER_PIXELS = 6.4;
  const KEYS = { ArrowLeft: -1, ArrowRight: 1, PageDown: -7, PageUp: 7 };

  // Where the plot above has its days.
  const useAxis = (element) => {
    const [axis, setAxis] = React.useState(null);
    React.useLayoutEffect(() => {
      const panel = element.current.parentElement;
      const measure = () => {
        const plot = panel.querySelector(".js-plotly-plot");
        if (!plot?._fullLayout) return;
        const { left, width, xAt } = E.plotFrame(plot);
        const next = { left, width, first: xAt(left), last: xAt(left + width) };
        setAxis((old) => (JSON.stringify(old) === JSON.stringify(next) ? old : next));
      };
      // Printing cannot wait for the next frame.
      const drawn = () => queueMicrotask(() => ReactDOM.flushSync(measure));
      measure();
      panel.addEventListener("epidash:drawn", drawn);
      return () => panel.removeEventListener("epidash:drawn", drawn);
    }, []);
    return axis;
  };

  const changed = (measure, part, by, horizon) => {
    const { start, end } = measure;
    const latest = Math.max(start, Math.ceil(horizon) - 1);
    const to = Math.max(0, Math.round(start + by));
    if (part === "whole") {
      const length = end === null ? 0 : end - start;
      return O.moved(measure, Math.min(to, latest, O.declared("days").high - length));
    }
    if (part === "start") return { start: Math.min(to, end === null ? latest : Math.max(start, end - 1)) };
    const until = Math.max(start + 1, Math.round((end ?? horizon) + by));
    return { end: until >= horizon && (end === null || end < horizon) ? null : Math.min(until, O.declared("days").high) };
  };

  const Bar = ({ option, index, measure, told, axis, today }) => {
    const drag = React.useRef(null);
    const { letter } = E.store.spec.data.marks[option + 1];
    const horizon = E.useStore((s) => s.result.state.params.days);
    const share = (day) => Math.min(1, Math.max(0, (day - axis.first) / (axis.last - axis.first)));
    const place = (start, end) => ({ left: `${100 * share(start)}%`, width: `${100 * (share(end ?? Infinity) - share(start))}%` });
    const set = (values) => Object.keys(values).some((key) => values[key] !== measure[key]) && O.setMeasure(option, index, values);
    const grab = (event) => {
      if (event.button !== 0) return;
      drag.current = { x: event.clientX, measure, part: event.target.dataset.part ?? "whole" };
      event.currentTarget.setPointerCapture(event.pointerId);
    };
    const move = ({ clientX }) => {
      const held = drag.current;
      if (!held) return;
      held.moves ||= Math.abs(clientX - held.x) > 3; // A tap changes nothing.
      if (held.moves) set(changed(held.measure, held.part, ((clientX - held.x) / axis.width) * (axis.last - axis.first), horizon));
    };
    const press = (event) => {
      if (!KEYS[event.key]) return;
      event.preventDefault();
      set(changed(measure, event.shiftKey ? "end" : "whole", KEYS[event.key], horizon));
    };
    // A label that its bar is too short for stands beside it, on the side with more room.
    const [from, to] = [share(measure.start), share(measure.end ?? Infinity)];
    const widthOf = (text) => ((text?.length ?? 0) * LETTER_PIXELS) / axis.width;
    const label = widthOf(told?.brief) < Math.max(from, to - from, 1 - to) ? told?.brief : told?.title;
    const needed = widthOf(label);
    const left = to - from > needed ? from : 1 - to > needed ? to : from > needed ? null : 0;
    return h("div", { className: "ob-lane" },
      told?.spells.map(([start, end], key) => h("i", { key, style: place(start, end) })),
      h("div", {
          id: `bar-${option}-${index}`, className: "ob-bar", style: place(measure.start, measure.end), title: told?.sentence,
          role: "slider", tabIndex: 0, "aria-label": `Start of a measure in option ${letter}: ${told?.brief ?? ""}`,
          "aria-valuemin": 0, "aria-valuemax": Math.max(horizon, measure.start), "aria-valuenow": measure.start, "aria-valuetext": O.dayText(measure.start, today),
          "data-endless": (measure.end ?? Infinity) > axis.last,
          onPointerDown: grab, onPointerMove: move, onLostPointerCapture: () => (drag.current = null), onKeyDown: press, onClick: () => O.choose(option + 1),
        },
        h("b", { "data-part": "start" }), h("b", { "data-part": "end" })),
      h("span", { style: left === null ? { right: `${100 - 100 * from}%` } : { left: `${100 * left}%` } }, label));
  };

  E.OutbreakTimeline = () => {
    const element = React.useRef();
    const axis = useAxis(element);
    const [options, chosen, extra, today] = [O.useValue("options"), O.useValue("chosen"), O.useExtra(), O.useToday()];
    const row = ({ measures }, option) =>
      h("div", { key: option, className: "ob-track", "data-chosen": chosen === option + 1, style: { "--colour": E.store.spec.data.marks[option + 1].colour } },
        h(O.Badge, { number: option + 1 }),
        measures.map((measure, index) => h(Bar, { key: index, option, index, measure, axis, today, told: extra.options[option + 1]?.measures[index] })));
    return h("div", { ref: element, className: "ob-timeline", "data-many": O.isLong(options), role: "group", "aria-label": "Timeline of the measures" },
      axis && extra && h("div", { style: { marginLeft: axis.left, width: axis.width } }, options.map(row)));
  };
})();

// The one store of a page, which every component reads and changes. `version` rises with each change.
(() => {
  const E = (window.epidash ??= {});
  const listeners = new Set();

  const store = (E.store = {
    spec: null, // What the server declared of this page.
    params: {}, // As typed, until the server has read them.
    view: {},
    options: {},
    pins: [],
    extra: null,
    version: 0,
    replaced: 0, // Rises when the values did not come from their own boxes.
    gesture: null, // What is being moved; one gesture makes one history entry.
    result: {}, // The last good reply.
    error: null,
    trouble: "",
    panels: {},
    undo: [], // See undo.js.
  });

  const subscribe = (listener) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };
  E.useStore = (select) => React.useSyncExternalStore(subscribe, () => select(store));

  // Changes what is shown, without asking the server anything.
  E.update = (values) => {
    Object.assign(store, values);
    listeners.forEach((listener) => listener());
  };

  // Changes the state. Without a gesture, the boxes let go of what was typed.
  E.change = (values, gesture = null) => {
    E.update({ ...values, gesture, version: store.version + 1, replaced: store.replaced + (gesture ? 0 : 1) });
    E.pump();
  };

  E.withValue = (holder, path, value) => {
    const [key, ...rest] = path.split(".");
    const inner = rest.length ? E.withValue(holder[key], rest.join("."), value) : value;
    return Object.assign(Array.isArray(holder) ? [...holder] : { ...holder }, { [key]: inner });
  };

  E.setParam = (path, value, others) => E.change({ params: { ...E.withValue(store.params, path, value), ...others } }, path);
  E.setParams = (values) => E.change({ params: { ...store.params, ...values } });
  E.setView = (values) => E.change({ view: { ...store.view, ...values } }, `view ${Object.values(values)}`);
  E.setExtra = (extra) => E.change({ extra }, "extra");

  E.Workbench = ({ spec, state, keepAddress, children }) => {
    React.useState(() => {
      Object.assign(store, { spec, ...state, pins: E.loadPins(), version: 1 });
      E.startHistory(keepAddress);
    });
    React.useEffect(E.pump, []);
    const mode = E.useStore((s) => s.view.mode);
    React.useLayoutEffect(() => {
      document.documentElement.dataset.mode = mode;
    }, [mode]);
    return React.createElement("div", { className: "workbench", "data-page": spec.name }, children, React.createElement(E.Undo));
  };
})();

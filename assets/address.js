// Keeps the state in the address, so that reload, back and a pasted link restore it.
(() => {
  const E = (window.epidash ??= {});
  const SAME_GESTURE_MS = 1500;
  const THROTTLE_MS = 350; // Safari refuses more than 100 history writes in 30 s.
  let last = null;
  let keep = false;
  let timer;

  const here = () => location.pathname.split("/").pop() + location.search;
  E.absolute = (link) => new URL(link, location.href).href;

  E.Address = ({ setProps }) => {
    React.useEffect(() => {
      setProps({ value: here() });
    }, []);
    return null;
  };

  // An unreadable link stays in the address until the user changes something.
  E.startHistory = (keepAddress) => {
    keep = keepAddress;
    addEventListener("popstate", ({ state }) => {
      clearTimeout(timer);
      last = { gesture: null, at: 0 };
      if (state?.params) E.change(state);
    });
  };

  E.remember = () => {
    const { result, gesture } = E.store;
    const now = performance.now();
    clearTimeout(timer);
    if (!last) {
      history.replaceState(result.state, "", keep ? location.href : result.link);
      last = { gesture: null, at: 0, kept: keep && result.link };
      return;
    }
    if (result.link === last.kept || E.absolute(result.link) === location.href.split("#")[0]) return;
    const continues = gesture && gesture === last.gesture && now - last.at < SAME_GESTURE_MS;
    if (continues && now - last.at < THROTTLE_MS) {
      timer = setTimeout(E.remember, THROTTLE_MS - (now - last.at));
      return;
    }
    history[continues ? "replaceState" : "pushState"](result.state, "", result.link);
    last = { gesture, at: now };
  };
})();

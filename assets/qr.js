// A link as a QR code and a short line, for paper and projectors. The server makes the code (epidash/ui/_qr.py).
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const IDLE_MS = 1500; // Any page can be printed at any time, so its code is made in a pause.
  const LINE_LENGTH = 100;
  const PIXELS_PER_MODULE = 1.55; // 0.41 mm on paper.

  // {code}, where null means too long; {error}; or {} while it is made. The code of another address is never given.
  E.useQr = (address, pause) => {
    const [made, setMade] = React.useState({});
    React.useEffect(() => {
      let wanted = true;
      const make = () => E.post("qr", { address }).then((reply) => wanted && setMade({ ...reply, address }));
      const timer = address && setTimeout(make, pause);
      return () => {
        wanted = false;
        clearTimeout(timer);
      };
    }, [address, pause]);
    return made.address === address ? made : {};
  };

  E.QrImage = ({ code }) => {
    const size = Math.max(96, Math.round(code.modules * PIXELS_PER_MODULE));
    return h("svg", { className: "qr", role: "img", "aria-label": "QR code of the link", width: size, height: size, viewBox: `0 0 ${code.modules} ${code.modules}` },
      h("rect", { width: "100%", height: "100%", fill: "#fff" }),
      h("path", { d: code.path, stroke: "#000" }));
  };

  E.Qr = ({ address }) => {
    const { code } = E.useQr(address, 0);
    return code ? h(E.QrImage, { code }) : null;
  };

  // An address as a person reads it: whole if it is short, and otherwise the site and the page.
  E.shortLine = (address) => {
    const { host, pathname, search, hash } = new URL(address);
    const whole = host + pathname + search + hash;
    return whole.length <= LINE_LENGTH ? whole : `${host}${pathname}?…`;
  };

  E.isOnlyHere = () => /^(localhost|127(\.\d+){3}|\[::1\]|0\.0\.0\.0)$/.test(location.hostname);

  // `link` is relative to the dashboard's root. `instead` says what to hand on where it is too long for a code.
  E.LinkBlock = ({ link, label = "Open this scenario:", instead = "Send this as a PDF, where the link can be clicked, or send the scenario file from Share.", children }) => {
    const address = E.absolute(link.replace("&mode=brief", ""));
    const isShown = E.useStore((s) => s.view.mode === "brief" || Boolean(s.sheet));
    const isPresenting = E.useStore((s) => s.view.mode === "present");
    const { code, error } = E.useQr(isPresenting ? "" : address, isShown ? 0 : IDLE_MS);
    return h("div", { className: "link-block", "aria-busy": code === undefined && !error },
      code && h(E.QrImage, { code }),
      h("div", null,
        children,
        h("p", null, label, " ", h("a", { href: address }, E.shortLine(address)), E.isOnlyHere() && " (This address works only on the computer that runs epidash.)"),
        code === null && h("p", null, "This link is too long for a QR code that a phone can scan. ", instead)));
  };
})();

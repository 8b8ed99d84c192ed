// The QR code in Present, which puts the room's phones on what the screen shows.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const PAUSE_MS = 400;
  const MOST_FOR_A_ROOM = 900; // Characters. A denser code cannot be read from the seats.

  // A written lesson that is too long to travel in a code sends the step on the screen.
  const roomLink = (now) => {
    const { result, written } = E.store;
    if (!now?.isWritten) return { link: result.link, caption: "Scan to open this on your phone." };
    const whole = `${result.link}#lesson=${written.packed}`;
    if (whole.length <= MOST_FOR_A_ROOM) return { link: whole, caption: "Scan to follow this lesson on your phone." };
    return { link: `${result.link.replace(/&step=\d+/, "&step=1")}#lesson=${now.step.alone}`, caption: "Scan to open this step on your phone." };
  };

  const Code = ({ link, caption }) => {
    const dialog = React.useRef();
    const last = React.useRef();
    const address = E.absolute(link);
    const { code, error } = E.useQr(address, PAUSE_MS);
    // A code that vanished at every move of a slider would distract, so the last one fades until the next is made.
    if (code !== undefined || error) last.current = code;
    if (code === null) return h("p", { className: "room-code help" }, "This link is too long for a QR code that a phone can scan. Send the link or the file.");
    if (!last.current) return null;
    const image = h(E.QrImage, { code: last.current });
    const words = E.isOnlyHere() ? "Phones cannot reach this address. Open epidash by this computer's name on the network." : caption;
    return h("div", { className: "room-code", "aria-busy": !code },
      h("button", { type: "button", "aria-label": "Enlarge the QR code", onClick: () => dialog.current.showModal() }, image),
      h("p", { className: "help" }, words, " Click the code to enlarge it."),
      h("dialog", { ref: dialog, "aria-label": "QR code", onClick: () => dialog.current.close() },
        image, h("p", null, E.shortLine(address.replace("&mode=present", ""))), h(E.Button, { label: "Close" })));
  };

  E.RoomCode = ({ now }) => {
    const [isPhone] = React.useState(() => matchMedia("(max-width: 36rem)").matches);
    return E.store.result.link && !isPhone ? h(Code, roomLink(now)) : null;
  };
})();

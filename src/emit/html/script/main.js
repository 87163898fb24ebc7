// Holds the run, and joins the page's parts to it.

import { playOn, wander } from "./autoplay.js";
import { Board } from "./board.js";
import { drawChart } from "./chart.js";
import { offsetIn, standFor } from "./controls.js";
import { TICK, inputOf, outline } from "./data.js";
import { copy, letDialogsClose, linkTo, showFirstStates, showHelp, showSharing } from "./dialogs.js";
import { byId, fill, html, icon, setText } from "./dom.js";
import { verdict } from "./explanation.js";
import { listen, plantControls } from "./keyboard.js";
import { eventsText, follow, fragment, readFragment } from "./notation.js";
import { Fault } from "./run.js";
import { Sidebar } from "./sidebar.js";
import { Situation } from "./situation.js";
import { idleTicks } from "./waiting.js";
import { counted, duration, stopwatch } from "./words.js";

/** @import { Filter } from "./board.js" */
/** @import { IconName } from "./dom.js" */
/** @import { Shortcut } from "./keyboard.js" */
/** @import { Run } from "./run.js" */

const RANDOM_STEPS = 20;
/** In milliseconds. */
const [FRAME, LONGEST_FRAME, TOAST_TIME] = [50, 500, 4000];
/** Browsers refuse much longer addresses. */
const LONGEST_FRAGMENT = 60_000;

const [board, sidebar] = [new Board(), new Sidebar()];
const [search, speed] = [
  /** @type {HTMLInputElement} */ (byId("search")),
  /** @type {HTMLSelectElement} */ (byId("speed")),
];
let { run } = follow(outline.firstValues, "");
let situation = new Situation(run.now.state);
/** @type {Filter} */
let filter = () => true;
/** @type {number | null} The event that is explained, unless the pointer is on another. */
let chosenEvent = null;
/** @type {number | null} */
let pointedEvent = null;
/** @type {number | null} The one that was pressed, until anything else happens. */
let takenEvent = null;
/** @type {ReturnType<typeof setInterval> | undefined} */
let player;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let toastTimer;

function render() {
  const [before, { state, time }] = [situation, run.now];
  if (state !== situation.state) situation = new Situation(state);
  if (situation.mustForce && !before.mustForce) chosenEvent = situation.command;
  const count = counted(time, outline.timed ? "tick" : "step");
  setText(byId("time"), stopwatch(time) ?? count);
  setText(byId("count"), outline.tickMicros === null ? "" : count);
  for (const id of ["restart", "undo"]) byId(id).setAttribute("aria-disabled", String(run.cursor === 0));
  byId("redo").setAttribute("aria-disabled", String(run.cursor === run.moments.length - 1));
  if (outline.timed) {
    standFor(byId("tick"), TICK, situation);
    byId("jump").setAttribute("aria-disabled", String(situation.reason(TICK) !== 0));
  }
  board.update(situation, filter);
  sidebar.update(situation, filter);
  explainChosen();
  if (byId("timing").hasAttribute("open")) drawChart(run, filter);
}

function explainChosen() {
  const event = pointedEvent ?? chosenEvent;
  sidebar.explain(situation, event, event === takenEvent);
}

/**
 * Changes the run, and shows the result.
 * @param {() => void} change
 */
function act(change) {
  takenEvent = null;
  try {
    change();
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    setPlaying(false);
    toast(fault.message);
  }
  render();
  if (player === undefined) keepInAddress();
}

/** So that the run survives a reload, also that of a page which was written again. */
function keepInAddress() {
  const text = run.cursor === 0 && run.firstValues === outline.firstValues ? "" : fragment(run);
  try {
    history.replaceState(null, "", `${location.href.split("#")[0]}#${text.length > LONGEST_FRAGMENT ? "" : text}`);
  } catch {
    // A page inside another program may have no address of its own.
  }
}

/** @param {number} event */
function press(event) {
  const { name } = outline.events[event];
  if (run.take(event)) {
    if (event !== TICK) chosenEvent = takenEvent = event;
    setText(byId("spoken"), `${name} taken`);
  } else {
    [chosenEvent, pointedEvent] = [event, null];
    setText(byId("spoken"), `${name}: ${verdict(situation, event)}`);
    document.querySelector("aside")?.scrollTo({ top: 0 });
    byId("why").animate({ backgroundColor: ["var(--flash)", "transparent"] }, 700);
  }
}

function jump() {
  const ticks = idleTicks(run.now.state);
  if (ticks === null) toast("Nothing changes by waiting. Press an event.");
  else if (ticks === 0) press(TICK);
  else setText(byId("spoken"), `${duration(run.wait(ticks))} later`);
}

/** @param {boolean} playing */
function setPlaying(playing) {
  clearInterval(player);
  player = undefined;
  fill(byId("play"), icon(playing ? "pause" : "play"), html("span", "", playing ? "Pause" : "Play"));
  if (!playing) return;
  let [last, owed] = [performance.now(), 0];
  player = setInterval(() => {
    owed += (Math.min(performance.now() - last, LONGEST_FRAME) / 1000) * Number(speed.value);
    last = performance.now();
    const ticks = Math.floor(owed);
    owed -= ticks;
    if (ticks > 0) act(() => playOn(run, ticks) || setPlaying(false));
  }, FRAME);
}

/** @param {string} text */
function toast(text) {
  setText(byId("toast"), text);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => setText(byId("toast"), ""), TOAST_TIME);
}

/** @param {string} text Empty for none. */
function complain(text) {
  setText(byId("fault-text"), text);
  byId("fault").hidden = text === "";
}

/**
 * Shows a run from outside, as far as it goes.
 * @param {"link" | "run"} kind
 * @param {() => { run: Run, refused: number | null }} read
 */
function openRun(kind, read) {
  setPlaying(false);
  try {
    const opened = read();
    [run, chosenEvent, takenEvent] = [opened.run, opened.refused, null];
    const refused = opened.refused === null ? null : outline.events[opened.refused].name;
    const cause = "It may have been made for another version of the model.";
    complain(
      refused === null
        ? ""
        : `This ${kind} stops early: ${refused} is not enabled at the point that is shown. ${cause}`,
    );
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    complain(`This ${kind} cannot be opened. ${fault.message}`);
  }
  render();
}

function openAddress() {
  if (location.hash.length > 1) openRun("link", () => readFragment(location.hash.slice(1)));
}

function share() {
  act(() => setPlaying(false));
  showSharing(run, (text) => {
    const link = /#((?:length|start|run)=\S*)$/.exec(text);
    openRun(link ? "link" : "run", () => (link ? readFragment(link[1]) : follow(run.firstValues, text)));
    keepInAddress();
  });
}

/**
 * @param {string} what
 * @param {string} text
 */
async function copyOrShare(what, text) {
  if (await copy(text)) toast(`The ${what} is copied.`);
  else share();
}

function chooseStart() {
  act(() => setPlaying(false));
  showFirstStates(run, (begun) => act(() => (run = begun)));
}

function searchAgain() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  filter = (text) => words.every((word) => text.toLowerCase().includes(word));
  if (words.length > 0) board.unfold(true);
  render();
}

function flipTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

/** @param {() => void} step */
function travelling(step) {
  return () =>
    act(() => {
      setPlaying(false);
      step();
    });
}

/** @type {Shortcut[]} */
const TIMED_SHORTCUTS = [
  // The button stands for its event, and is pressed like any other.
  { keys: ["T"], does: "Let one tick pass", action: () => act(() => press(TICK)) },
  { keys: ["N"], does: "Wait until something changes", button: "jump", action: () => act(jump) },
  {
    keys: ["F"],
    does: "Take what is forced or due",
    action: () =>
      act(() => {
        const event = situation.command ?? situation.due.at(0);
        if (event === undefined) toast("Nothing is forced or due.");
        else press(event);
      }),
  },
];

/** @type {Shortcut[]} */
const SHORTCUTS = [
  { keys: ["Tab", "←", "→", "↑", "↓"], does: "Move among the events" },
  { keys: ["Enter"], does: "Take the event, or fold the group" },
  ...(outline.timed ? TIMED_SHORTCUTS : []),
  { keys: ["P"], does: "Play or pause", button: "play", action: () => act(() => setPlaying(player === undefined)) },
  {
    keys: ["R"],
    does: `Take ${RANDOM_STEPS} steps at random`,
    button: "random",
    action: () => act(() => wander(run, RANDOM_STEPS)),
  },
  { keys: ["U"], does: "Undo", button: "undo", action: travelling(() => run.undo()) },
  { keys: ["Y"], does: "Redo", button: "redo", action: travelling(() => run.redo()) },
  { keys: ["0"], does: "Back to the start", button: "restart", action: travelling(() => (run.cursor = 0)) },
  { keys: ["/"], does: "Search; Enter goes to the first match", action: () => search.select() },
  {
    keys: ["G"],
    does: "Fold or unfold all groups",
    action: () => board.unfold(!document.querySelector(".group[open]")),
  },
  { keys: ["C"], does: "Copy the run", action: () => void copyOrShare("run", eventsText(run)) },
  { keys: ["L"], does: "Copy a link to it", action: () => void copyOrShare("link", linkTo(run)) },
  { keys: ["S"], does: "Share or open a run", button: "share", action: share },
  { keys: ["D"], does: "Light or dark", button: "theme", action: flipTheme },
  { keys: ["?"], does: "Help", button: "help", action: () => showHelp(SHORTCUTS) },
];

/**
 * The number in a `data-` attribute of the element, or of one around it.
 * @param {EventTarget | null} target
 * @param {string} name
 */
function numberAt(target, name) {
  const value = target instanceof Element ? target.closest(`[data-${name}]`)?.getAttribute(`data-${name}`) : null;
  return value ? Number(value) : null;
}

function listenToThePlant() {
  document.addEventListener("click", ({ target }) => {
    const [event, moment] = [numberAt(target, "event"), numberAt(target, "moment")];
    if (event !== null) act(() => press(event));
    else if (moment !== null) travelling(() => (run.cursor = moment))();
  });
  // The sidebar's own buttons move as the explanation changes, so pointing at them explains nothing.
  document.addEventListener("pointermove", ({ target }) => {
    const event = target instanceof Element && !target.closest("aside") ? numberAt(target, "event") : null;
    if (event === pointedEvent) return;
    pointedEvent = event;
    explainChosen();
  });
  document.addEventListener("focusin", ({ target }) => {
    const event = numberAt(target, "event");
    if (event === null || event === TICK) return;
    [chosenEvent, pointedEvent] = [event, null];
    explainChosen();
  });
  byId("board").addEventListener("change", ({ target }) => {
    const [field, input] = [/** @type {HTMLInputElement} */ (target), inputOf.get(numberAt(target, "changes") ?? -1)];
    if (!input) return;
    const { name, least, most, field: level } = input.variable;
    const offset = offsetIn(field, input.variable);
    if (offset === null) toast(`${name} takes a whole number from ${least} to ${most}.`);
    else act(() => press(input.changes[offset]));
    field.value = String(least + run.now.state.field[level]);
  });
  let isPending = false;
  const renderSoon = () => {
    if (!isPending) requestAnimationFrame(() => ((isPending = false), render()));
    isPending = true;
  };
  document.addEventListener("toggle", renderSoon, true);
}

function listenToTheSearch() {
  search.addEventListener("input", searchAgain);
  search.addEventListener("keydown", (key) => {
    if (key.key === "Escape") {
      search.value = "";
      searchAgain();
      search.blur();
    } else if (key.key === "Enter") {
      key.preventDefault();
      const buttons = plantControls().filter((it) => it.matches("button"));
      (buttons.find((it) => filter(outline.events[Number(it.dataset.event)].name)) ?? buttons.at(0))?.focus();
    }
  });
}

function setUpTheHeader() {
  document.title = `${outline.title} · supervisor`;
  setText(byId("title"), outline.title);
  const tick = outline.tickMicros !== null && `tick = ${duration(1)}`;
  const kind = outline.servesInTurn ? "serves deadlines in turn" : "most permissive";
  setText(byId("subtitle"), [tick, kind, !outline.timed && "untimed"].filter(Boolean).join(" · "));
  for (const button of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-icon]"))) {
    button.prepend(icon(/** @type {IconName} */ (button.dataset.icon)));
  }
  byId("waiting").hidden = !outline.timed;
  byId("tick").title = "Let one tick pass (T)";
  byId("first").hidden = outline.open.length === 0;
  byId("first").addEventListener("click", chooseStart);
  // The value of each speed is in ticks to the second.
  const realTime = outline.tickMicros === null ? null : 1e6 / Number(outline.tickMicros);
  const factors = realTime === null ? [1, 2, 5, 20, 100] : [0.001, 0.01, 0.1, 0.5, 1, 2, 5, 20, 100, 1000, 10000];
  const useful = factors.filter((it) => realTime === null || it >= 1 || it * realTime >= 0.5);
  fill(
    speed,
    ...useful.map(
      (it) => new Option(realTime === null ? `${it}/s` : `${it}×`, String(it * (realTime ?? 1)), false, it === 1),
    ),
  );
  speed.title = realTime === null ? `${outline.timed ? "Ticks" : "Steps"} to the second` : "Speed, against real time";
}

setUpTheHeader();
listen(SHORTCUTS);
listenToThePlant();
listenToTheSearch();
letDialogsClose();
byId("fault-close").addEventListener("click", () => complain(""));
addEventListener("hashchange", openAddress);
render();
openAddress();

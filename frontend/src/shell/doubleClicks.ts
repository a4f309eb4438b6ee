const ACTING = "button, a, [role=menuitem], [role=option], .mantine-Overlay-root";

/**
 * Lets only the first click of a double click act. The second would hit whatever has taken the button's place: the next
 * row's bin, or the backdrop of the dialogue that has just opened. Controls within `data-repeats` take every click.
 */
export function ignoreSecondClicks() {
  document.addEventListener(
    "click",
    (event) => {
      const control = event.target instanceof Element ? event.target.closest(ACTING) : null;
      if (event.detail < 2 || !control || control.closest("[data-repeats]")) return;
      event.preventDefault();
      event.stopPropagation();
    },
    { capture: true },
  );
}

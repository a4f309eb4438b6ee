import { type InputHTMLAttributes, type KeyboardEvent, startTransition, useId, useState } from "react";
import classes from "./grid.module.css";

interface Props extends Omit<InputHTMLAttributes<HTMLInputElement>, "onChange"> {
  value: string;
  error?: string;
  /** Holds the text back until the user leaves the cell, so that nothing follows a half-typed name. */
  waits?: boolean;
  /** Gets the text at each keystroke, or if it `wasHeld`, at the end. */
  onChange: (text: string, wasHeld: boolean) => void;
  /** Called with true when text is held back, and with false when the typing is over. */
  onTyping?: (isHolding: boolean) => void;
}

/** A cell of a grid. While it is typed in it shows what was typed, whatever that has been read as. */
export function Cell({ value, error, waits = false, onChange, onTyping, onPaste, onKeyDown, ...rest }: Props) {
  // Whether it waits is settled at the first keystroke, which may itself fill the cell.
  const [typing, setTyping] = useState<{ text: string; before: string; isHeld: boolean } | null>(null);
  const errorId = useId();

  function type(text: string) {
    const { before, isHeld } = typing ?? { before: value, isHeld: waits };
    setTyping({ text, before, isHeld });
    // The cell shows the keystroke at once, and the rest of the page follows when there is time.
    startTransition(() => (isHeld ? onTyping?.(true) : onChange(text, false)));
  }

  function stop() {
    if (typing) onTyping?.(false);
    setTyping(null);
  }

  function finish() {
    if (typing?.isHeld && typing.text !== value) onChange(typing.text, true);
    stop();
  }

  function press(event: KeyboardEvent<HTMLInputElement>) {
    const undoes = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
    if (event.key === "Enter") finish();
    if (event.key === "Escape" && typing && !typing.isHeld) onChange(typing.before, false);
    if (event.key === "Escape" || undoes) stop();
    // Text that was held back is all that there is to undo.
    if (undoes && typing?.isHeld) {
      event.preventDefault();
      event.stopPropagation();
    }
    onKeyDown?.(event);
  }

  return (
    <td className={error && classes.wrong}>
      <input
        {...rest}
        className={classes.input}
        autoComplete="off"
        spellCheck={false}
        title={value.length > 12 ? value : undefined}
        aria-invalid={Boolean(error)}
        aria-describedby={error && errorId}
        value={typing?.text ?? value}
        onChange={({ target }) => type(target.value)}
        onBlur={finish}
        onKeyDown={press}
        onPaste={(event) => {
          onPaste?.(event);
          if (event.defaultPrevented) stop();
        }}
      />
      {error && (
        <div id={errorId} className={classes.error}>
          {error}
        </div>
      )}
    </td>
  );
}

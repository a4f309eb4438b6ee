import { type InputHTMLAttributes, useId, useState } from "react";
import classes from "./grid.module.css";

interface Props extends Omit<InputHTMLAttributes<HTMLInputElement>, "onChange"> {
  value: string;
  error?: string;
  /** Holds the text back until the user leaves the cell, so that nothing follows a half-typed name. */
  waits?: boolean;
  onChange: (text: string) => void;
}

/** A cell of a grid. While it has the focus it shows what was typed, whatever that has been read as. */
export function Cell({ value, error, waits, onChange, onPaste, onKeyDown, ...rest }: Props) {
  const [typed, setTyped] = useState<string | null>(null);
  const errorId = useId();
  const finish = () => {
    if (waits && typed !== null && typed !== value) onChange(typed);
    setTyped(null);
  };
  return (
    <td className={error && classes.wrong}>
      <input
        {...rest}
        className={classes.input}
        autoComplete="off"
        spellCheck={false}
        aria-invalid={Boolean(error)}
        aria-describedby={error && errorId}
        value={typed ?? value}
        onChange={({ target }) => {
          setTyped(target.value);
          if (!waits) onChange(target.value);
        }}
        onBlur={finish}
        onKeyDown={(event) => {
          if (event.key === "Enter") finish();
          onKeyDown?.(event);
        }}
        onPaste={(event) => {
          onPaste?.(event);
          if (event.defaultPrevented) setTyped(null);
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

import { type CSSVariablesResolver, createTheme } from "@mantine/core";
import { FONT, INK, MUTED } from "../charts/colours";

export const theme = createTheme({
  fontFamily: FONT,
  black: INK,
  primaryColor: "brand",
  primaryShade: 7,
  colors: {
    brand: [
      "#eaf4fb",
      "#d5e8f5",
      "#abd0ea",
      "#7db6de",
      "#529dd1",
      "#2d88c5",
      "#1277b8",
      "#0068a5",
      "#0b5284",
      "#12395b",
    ],
  },
  defaultRadius: 6,
  headings: {
    fontWeight: "650",
    sizes: { h1: { fontSize: "1.375rem" }, h2: { fontSize: "1rem" }, h3: { fontSize: "0.875rem" } },
  },
  components: {
    Paper: { defaultProps: { withBorder: true, radius: 8 } },
    Badge: { defaultProps: { variant: "light", tt: "none", fw: 600 } },
  },
});

/** Mantine's own dimmed, error and badge texts are too pale to read well. */
export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    "--mantine-color-dimmed": MUTED,
    "--mantine-color-error": "#c92a2a",
    "--mantine-color-teal-light-color": "#05603f",
    "--mantine-color-orange-light-color": "#9a3400",
    "--mantine-color-red-light-color": "#b01e1e",
  },
  dark: {},
});

import "@mantine/core/styles.css";
import { MantineProvider, Title } from "@mantine/core";
import { createRoot } from "react-dom/client";

createRoot(document.getElementById("root") as HTMLElement).render(
  <MantineProvider>
    <Title>Batchwright</Title>
  </MantineProvider>,
);

import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [react()],
  // Plotly is one large chunk, fetched only by pages that show a chart.
  build: { chunkSizeWarningLimit: 1500, reportCompressedSize: false, assetsInlineLimit: 0 },
  server: { proxy: { "/api": { target: "http://127.0.0.1:8000" } } },
});

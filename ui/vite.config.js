import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [react()],
  clearScreen: false,
  server: { port: 1420, strictPort: true },
  build: {
    target: ["safari16", "chrome111"],
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    // The bundle is read from the binary, not over a network.
    chunkSizeWarningLimit: 1500,
    reportCompressedSize: false,
  },
});

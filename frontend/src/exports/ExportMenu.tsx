import { Button, Menu } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { Braces, ChevronDown, Download, FileSpreadsheet, FileText, ImageIcon, Printer } from "lucide-react";
import type { Job } from "../api/types";
import { Dialog } from "../components/Dialog";
import { Failure } from "../components/Failure";

const FILES = [
  { format: "xlsx", label: "Excel, a sheet for each unit", icon: FileSpreadsheet },
  { format: "csv", label: "CSV", icon: FileSpreadsheet },
  { format: "html", label: "Report, as one HTML file", icon: FileText },
  { format: "svg", label: "Chart as SVG", icon: ImageIcon },
];
// Browsers draw nothing on a canvas much taller than this.
const TALLEST = 16_000;

async function savePng(address: string, name: string) {
  const picture = Object.assign(new Image(), { src: address });
  await picture.decode();
  const scale = Math.min(2, TALLEST / picture.height);
  const size = { width: picture.width * scale, height: picture.height * scale };
  const canvas = Object.assign(document.createElement("canvas"), size);
  canvas.getContext("2d")?.drawImage(picture, 0, 0, size.width, size.height);
  Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download: `${name} schedule.png` }).click();
}

function print(address: string) {
  const report = window.open(address);
  report?.addEventListener("load", () => report.print());
}

export function ExportMenu({ job }: { job: Job }) {
  const name = job.name || "Untitled";
  const address = (format: string) => `/api/v1/jobs/${job.id}/export?format=${format}`;
  const png = useMutation({ mutationFn: () => savePng(address("svg"), name) });
  const hasSchedule = job.status === "optimal" || job.status === "feasible";
  return (
    <>
      <Menu position="bottom-end">
        <Menu.Target>
          <Button
            variant="default"
            loading={png.isPending}
            leftSection={<Download size={15} />}
            rightSection={<ChevronDown size={14} />}
          >
            Export
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          {hasSchedule && (
            <>
              <Menu.Item leftSection={<Printer size={15} />} onClick={() => print(`${address("html")}&inline=true`)}>
                Print the chart and dispatch lists
              </Menu.Item>
              {FILES.map(({ format, label, icon: Icon }) => (
                <Menu.Item key={format} component="a" href={address(format)} leftSection={<Icon size={15} />}>
                  {label}
                </Menu.Item>
              ))}
              <Menu.Item leftSection={<ImageIcon size={15} />} onClick={() => png.mutate()}>
                Chart as PNG
              </Menu.Item>
            </>
          )}
          <Menu.Item
            component="a"
            href={`/api/v1/jobs/${job.id}/result`}
            download={`${name} result.json`}
            leftSection={<Braces size={15} />}
          >
            Result as JSON
          </Menu.Item>
        </Menu.Dropdown>
      </Menu>
      {png.error && (
        <Dialog title="The picture was not made" onClose={png.reset}>
          <Failure error={png.error} />
        </Dialog>
      )}
    </>
  );
}

import { Alert } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { TriangleAlert } from "lucide-react";
import { refusedWith } from "../api/client";
import { noticesQuery } from "../api/queries";

/** What is wrong with the service, above every page. The server words it for the reader's role. */
export function Notices() {
  const { data = [], error } = useQuery(noticesQuery);
  const notices = refusedWith(error, 503)
    ? [{ title: "Batchwright cannot work at the moment", effect: error.message, advice: "" }]
    : data;
  return notices.map(({ title, effect, advice }) => (
    <Alert key={title} color="orange" title={title} icon={<TriangleAlert size={18} />} mb="sm">
      {effect} {advice}
    </Alert>
  ));
}

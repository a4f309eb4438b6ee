import { Alert, Anchor } from "@mantine/core";
import { Link } from "react-router";

/** Why a scenario's job has not begun. */
export function BaselineNotice({ baselineId }: { baselineId: string }) {
  return (
    <Alert>
      For a fair comparison, the same orders are first solved{" "}
      <Anchor component={Link} to={`/jobs/${baselineId}`} inherit>
        without your change
      </Anchor>
      . The scenario then starts from that schedule.
    </Alert>
  );
}

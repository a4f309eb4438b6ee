import { Alert, type AlertProps, Button, List, Text } from "@mantine/core";
import { CircleAlert } from "lucide-react";
import { Refusal } from "../api/client";
import { plainMessage, plainPlace } from "./plain";

interface Props extends AlertProps {
  error: Error;
  onRetry?: () => void;
}

/** What went wrong. A refused input shows each of its errors with its place. */
export function Failure({ error, onRetry, ...rest }: Props) {
  const errors = error instanceof Refusal ? error.errors : [];
  return (
    <Alert color="red" icon={<CircleAlert size={18} />} {...rest}>
      {errors.length ? (
        <List size="sm" spacing={2} mah="25vh" style={{ overflowY: "auto" }} listStyleType="none" p={0}>
          {errors.map(({ place, detail }) => (
            <List.Item key={`${place} ${detail}`}>
              {place && <b>{plainPlace(place)}: </b>}
              {plainMessage(detail)}
            </List.Item>
          ))}
        </List>
      ) : (
        <Text size="sm">{error.message}</Text>
      )}
      {onRetry && (
        <Button mt="sm" size="xs" variant="default" onClick={onRetry}>
          Try again
        </Button>
      )}
    </Alert>
  );
}

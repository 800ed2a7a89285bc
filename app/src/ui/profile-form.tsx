import { useState } from "preact/hooks";
import { messageOf, Problem } from "../problem.ts";
import { saveProfile } from "../storage/profiles.ts";
import { type Body, LONGEST_NAME, type Profile } from "../storage/schema.ts";
import { oneLine } from "../wording.ts";
import { Button, Modal } from "./controls.tsx";

export function ProfileForm({ profile, onClose }: { profile: Profile; onClose(): void }) {
  const [fault, setFault] = useState("");
  const submit = async (event: SubmitEvent) => {
    event.preventDefault();
    const fields = new FormData(event.target as HTMLFormElement);
    try {
      await saveProfile({
        ...profile,
        name: oneLine(`${fields.get("name")}`),
        body: withWeight(profile.body, `${fields.get("weight")}`.trim()),
      });
      onClose();
    } catch (error) {
      setFault(messageOf(error));
    }
  };
  const heading = profile.name ? "Edit profile" : "Add a person";
  return (
    <Modal label={heading} look="sheet" onClose={onClose}>
      <form class="fields" noValidate onSubmit={submit}>
        <h2>{heading}</h2>
        <label class="field">
          Name
          <input
            name="name"
            defaultValue={profile.name}
            maxLength={LONGEST_NAME}
            autocomplete="off"
          />
        </label>
        <label class="field">
          Weight (kg)
          <input
            name="weight"
            inputMode="decimal"
            defaultValue={`${profile.body?.weight_kg ?? ""}`}
            autocomplete="off"
          />
        </label>
        <p class="hint">The weight is optional. It serves only to estimate kcal.</p>
        <p class="hint warning" role="alert">
          {fault}
        </p>
        <div class="pair">
          <Button onPress={onClose}>Cancel</Button>
          <button type="submit" class="primary">
            Save
          </button>
        </div>
      </form>
    </Modal>
  );
}

function withWeight(body: Body | null, text: string): Body | null {
  if (!text) return null;
  // Many phones' number pads have only a decimal comma.
  const weight_kg = Number(text.replace(",", "."));
  if (Number.isNaN(weight_kg)) throw new Problem(`“${text}” is not a number.`);
  return { ...body, weight_kg };
}

import { useState } from "preact/hooks";
import type { Body } from "../engine/energy.ts";
import { messageOf, Problem } from "../problem.ts";
import { saveProfile } from "../storage/profiles.ts";
import { LONGEST_NAME, type Profile } from "../storage/schema.ts";
import { oneLine } from "../wording.ts";
import { Button, Modal } from "./controls.tsx";

const MEASURES = [
  ["weight_kg", "Weight (kg)"],
  ["height_cm", "Height (cm)"],
  ["age_years", "Age (years)"],
] as const;

export function ProfileForm({ profile, onClose }: { profile: Profile; onClose(): void }) {
  const [fault, setFault] = useState("");
  const submit = async (event: SubmitEvent) => {
    event.preventDefault();
    const fields = new FormData(event.target as HTMLFormElement);
    try {
      await saveProfile({
        ...profile,
        name: oneLine(`${fields.get("name")}`),
        body: bodyIn(fields),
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
        {MEASURES.map(([name, label]) => (
          <label key={name} class="field">
            {label}
            <input
              name={name}
              inputMode="decimal"
              defaultValue={`${profile.body?.[name] ?? ""}`}
              autocomplete="off"
            />
          </label>
        ))}
        <fieldset class="segments" aria-label="Sex">
          {[
            ["female", "Female"],
            ["male", "Male"],
          ].map(([sex, label]) => (
            <label key={sex}>
              <input
                class="over"
                type="radio"
                name="sex"
                value={sex}
                defaultChecked={profile.body?.sex === sex}
              />
              {label}
            </label>
          ))}
        </fieldset>
        <p class="hint">
          Body data is optional. It serves only to estimate kcal, by a formula that knows these two
          sexes.
        </p>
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

function bodyIn(fields: FormData): Body | null {
  const texts = MEASURES.map(([name]) => `${fields.get(name)}`.trim());
  if (!texts.some(Boolean)) return null;
  const sex = fields.get("sex") as Body["sex"] | null;
  if (!sex || !texts.every(Boolean))
    throw new Problem("Give weight, height, age and sex, or none of them.");
  // Many phones' number pads have only a decimal comma.
  const numbers = texts.map((text) => Number(text.replace(",", ".")));
  const wrong = texts[numbers.findIndex(Number.isNaN)];
  if (wrong) throw new Problem(`“${wrong}” is not a number.`);
  const [weight_kg, height_cm, age_years] = numbers;
  return { weight_kg, height_cm, age_years, sex };
}

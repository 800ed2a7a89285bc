import type { ComponentChildren } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
import { attempt } from "../notices.ts";
import { Icon } from "./icon.tsx";

interface SelectProps {
  label: string;
  value: string;
  options: [value: string, text: string][];
  onChange(value: string): unknown;
  disabled?: boolean;
}

export function Select({ label, value, options, onChange, disabled }: SelectProps) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value}
        disabled={disabled}
        onChange={({ currentTarget }) => attempt(() => onChange(currentTarget.value))}
      >
        {options.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

interface ButtonProps {
  onPress(): unknown;
  look?: "primary" | "danger";
  children: ComponentChildren;
}

export function Button({ onPress, look, children }: ButtonProps) {
  return (
    <button type="button" class={look} onClick={() => attempt(onPress)}>
      {children}
    </button>
  );
}

interface IconButtonProps {
  icon: Parameters<typeof Icon>[0]["name"];
  label: string;
  onPress(): unknown;
}

export function IconButton({ icon, label, onPress }: IconButtonProps) {
  return (
    <button type="button" class="icon" aria-label={label} onClick={() => attempt(onPress)}>
      <Icon name={icon} />
    </button>
  );
}

interface FilePickerProps {
  label: string;
  accept: string;
  multiple?: boolean;
  onPick(files: File[]): unknown;
}

export function FilePicker({ label, accept, multiple, onPick }: FilePickerProps) {
  const pick = (input: HTMLInputElement) => {
    const files = [...(input.files ?? [])];
    input.value = ""; // So that the same file can be chosen again.
    if (files.length) void attempt(() => onPick(files));
  };
  return (
    <label class="button">
      {label}
      <input
        class="unseen"
        type="file"
        accept={accept}
        multiple={multiple}
        onChange={(event) => pick(event.currentTarget)}
      />
    </label>
  );
}

interface ModalProps {
  label: string;
  look: "sheet" | "cover";
  /** Without it, neither Escape nor Android's Back closes the dialog. */
  onClose?(): void;
  children: ComponentChildren;
}

export function Modal({ label, look, onClose, children }: ModalProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.current?.showModal();
    return () => void setTimeout(() => opener?.focus());
  }, []);
  return (
    <dialog
      ref={dialog}
      class={look}
      aria-label={label}
      onCancel={(event) => onClose || event.preventDefault()}
      // A browser lets a page refuse only the first request to close.
      onClose={onClose ?? (() => dialog.current?.showModal())}
    >
      {children}
    </dialog>
  );
}

"""Real WFDB and EDF files give what independent readers gave, or are refused by name."""

import json

from harness import DATA, CommandTest, main, needs_data

NOT_SUPPORTED = {
    "wfdb/formats/3000003_0003": "signal format 80 ",
    "wfdb/formats/310": "signal format 310 ",
    "wfdb/formats/311": "signal format 311 ",
    "wfdb/formats/binformats": "signal format 8 ",
    "wfdb/formats/flac": "signal format 508 ",
    "wfdb/formats/mixedsignals": "signal format 516 ",
    "wfdb/multiseg/041s.": "multi-segment",
    "wfdb/multiseg/s25047": "multi-segment",
    "wfdb/multiseg/3234460_0": "signal format 80 ",
}


def cause_of_refusal(name):
    return next((cause for start, cause in NOT_SUPPORTED.items() if name.startswith(start)), None)


@needs_data
class RealFiles(CommandTest):
    def expected(self, folder):
        table = json.loads((DATA / "expected-signals.json").read_text(encoding="utf-8"))
        files = {name: row["channels"] for name, row in table.items() if name.startswith(folder)}
        self.assertTrue(files)
        return files

    def assert_matches(self, summary, channels):
        self.assertEqual(len(summary["channels"]), len(channels))
        for got, wanted in zip(summary["channels"], channels):
            # The table has a question mark for a degree sign in Latin-1.
            self.assertEqual(got["unit"].replace("°", "?"), wanted["unit"])
            for key in ("name", "samples", "invalid"):
                self.assertEqual(got[key], wanted[key], key)
            for key in ("rate_hz", "min", "max", "mean"):
                # The table has eight decimals or ten digits.
                tolerance = 1e-8 + 1e-9 * abs(wanted[key])
                self.assertAlmostEqual(got[key], wanted[key], delta=tolerance, msg=key)

    def test_wfdb(self):
        for name, channels in self.expected("wfdb/").items():
            with self.subTest(name):
                if cause_of_refusal(name):
                    self.assert_refused(["inspect", DATA / name], name, cause_of_refusal(name))
                    continue
                summary = self.json_of("inspect", DATA / name)
                self.assertEqual(summary["format"], "wfdb")
                self.assert_matches(summary, channels)
                self.assertNotIn("checksum", " ".join(summary["warnings"]))

    def test_edf(self):
        for name, channels in self.expected("edf/").items():
            with self.subTest(name):
                summary = self.json_of("inspect", DATA / name)
                self.assertEqual(summary["format"], "edf")
                self.assert_matches(summary, channels)
                self.assertEqual(bool(summary["gaps"]), name == "edf/edfPlusD.edf")


if __name__ == "__main__":
    main()

name: simbench accuracy gate
description: Recompute a simbench scenario, and fail if its accuracy is worse than a baseline's.

inputs:
  scenario:
    description: The scenario's file, or its name in the catalogue.
    required: true
  baseline:
    description: The file that `simbench check --update` wrote.
    required: true
  archive:
    description: >-
      The path or the URL of a release archive for the runner's platform.
      Without it the action takes simbench from the path, or else from the archive or the clone that holds the action.
    default: ""
  sha256:
    description: The archive's checksum, from SHA256SUMS. A URL needs one.
    default: ""
  allow-scripts:
    description: Whether the scenario may start R, Python or another program; true or false.
    default: "false"
  junit:
    description: A file to which the findings are also written as JUnit XML.
    default: ""
  arguments:
    description: Further arguments of `simbench check`, one to a line, such as --exact or --with=method.toml.
    default: ""

runs:
  using: composite
  steps:
    # The inputs pass through the environment, so that the shell never reads them as code.
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/gate.sh"
      env:
        GATE_SCENARIO: ${{ inputs.scenario }}
        GATE_BASELINE: ${{ inputs.baseline }}
        GATE_ARCHIVE: ${{ inputs.archive }}
        GATE_SHA256: ${{ inputs.sha256 }}
        GATE_ALLOW_SCRIPTS: ${{ inputs.allow-scripts }}
        GATE_JUNIT: ${{ inputs.junit }}
        GATE_ARGUMENTS: ${{ inputs.arguments }}

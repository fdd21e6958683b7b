name: pyvalidation
description: Runs a command under the Vulkan validation layer, fails for its findings, and uploads the reports.
branding: {icon: check-circle, color: red}

inputs:
  run:
    description: The command, as a line or a script for bash.
    required: true
  options:
    description: Further options of `pyvalidation run`, such as `--hazards --driver null`.
    default: ""
  lavapipe:
    description: Whether to install lavapipe, the driver that renders on the CPU.
    default: "false"
  wheel:
    description: The path or URL of a wheel to install. Without one, the first run builds it, and later ones find it in the cache.
    default: ""
  artifact:
    description: The name of the artifact with the reports, which must differ between the jobs of a run. Empty for no upload.
    default: vulkan-validation
  working-directory:
    description: Where the command runs.
    default: .

outputs:
  reports:
    description: The folder with report.html, report.json, report.sarif and report.xml (JUnit).
    value: ${{ steps.prepare.outputs.reports }}

runs:
  using: composite
  steps:
    - id: prepare
      name: Install system packages
      shell: bash
      env:
        LAVAPIPE: ${{ inputs.lavapipe }}
      run: bash "$GITHUB_ACTION_PATH/tools/action.sh" prepare

    - id: cache
      if: ${{ !inputs.wheel }}
      uses: actions/cache/restore@v4
      with:
        path: ${{ steps.prepare.outputs.wheels }}
        key: ${{ steps.prepare.outputs.key }}

    - name: Install the layer
      shell: bash
      env:
        WHEEL: ${{ inputs.wheel }}
      run: bash "$GITHUB_ACTION_PATH/tools/action.sh" install

    # At once, since a job that fails for its findings saves nothing at its end.
    - if: ${{ !inputs.wheel && steps.cache.outputs.cache-hit != 'true' }}
      uses: actions/cache/save@v4
      with:
        path: ${{ steps.prepare.outputs.wheels }}
        key: ${{ steps.prepare.outputs.key }}

    - name: Validate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        PYVALIDATION_COMMAND: ${{ inputs.run }}
        PYVALIDATION_OPTIONS: ${{ inputs.options }}
        PYVALIDATION_REPORTS: ${{ steps.prepare.outputs.reports }}
      run: bash "$GITHUB_ACTION_PATH/tools/action.sh" validate

    - if: ${{ !cancelled() && inputs.artifact }}
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.artifact }}
        path: ${{ steps.prepare.outputs.reports }}

# For a Prefect work pool, in place of `hydrocore serve`. See docs/scheduling.md.
name: hydrocore

# Nothing is fetched: the worker's Python has Hydrocore installed.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $HYDROCORE_ROOT }}"

deployments:
  - name: laboratory
    entrypoint: hydrocore.flows.laboratory.process_laboratory
    parameters:
      root: "{{ $HYDROCORE_ROOT }}"
      store: "{{ $HYDROCORE_STORE }}"
    schedules:
      - cron: "*/15 * * * *"
    work_pool:
      name: hydrocore
      job_variables:
        env:
          DO_NOT_TRACK: "1"

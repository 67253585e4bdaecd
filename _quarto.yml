# The reading order, for both sites. Paths start in nbs/, which has a link to this file.
project:
  type: website
  output-dir: _quarto_site

format:
  html:
    theme: default # the others, and MathJax, would load files from other hosts
    html-math-method: mathml
    code-overflow: wrap
    grid:
      body-width: 1100px
    toc: true

website:
  title: multilayer_mod
  search: true
  sidebar:
    style: floating
    collapse-level: 2
    contents:
      - index.ipynb
      - section: Tutorials
        contents:
          - tutorials/first_steps.ipynb
          - tutorials/trust.ipynb
          - section: Case studies
            contents:
              - tutorials/school.ipynb
              - tutorials/football.ipynb
              - tutorials/cohort.ipynb
              - tutorials/senate.ipynb
              - tutorials/cortex.ipynb
              - tutorials/trade.ipynb
              - tutorials/kapferer.ipynb
          - section: The paper's experiments
            contents:
              - tutorials/karate.ipynb
              - tutorials/tables.ipynb
              - tutorials/eeg.ipynb
      - section: The derivation
        contents:
          - model/hamiltonian.ipynb
          - model/supra.ipynb
          - solvers/mspec.ipynb
          - solvers/plain.ipynb
          - solvers/beliefs.ipynb
      - section: Guide
        contents:
          - section: Get a network in
            href: manual/networks.ipynb
            contents:
              - io/contacts.ipynb
              - io/timeseries.ipynb
              - model/foreign.ipynb
              - model/single_cell.ipynb
              - model/steps.ipynb
              - datasets/package.ipynb
              - generate.ipynb
          - section: Find communities
            href: manual/finding.ipynb
            contents:
              - solvers/detect.ipynb
              - model/coupling.ipynb
              - model/defaults.ipynb
              - model/null_models.ipynb
              - solvers/constraints.ipynb
              - solvers/exact.ipynb
              - model/caveats.ipynb
              - manual/moving.ipynb
          - section: Choose the parameters and test the result
            href: manual/testing.ipynb
            contents:
              - analysis/infer.ipynb
              - analysis/confidence.ipynb
              - analysis/moves.ipynb
              - analysis/growth.ipynb
              - analysis/hierarchy.ipynb
              - analysis/subdivide.ipynb
              - analysis/compare_layers.ipynb
              - analysis/cross_validation.ipynb
              - analysis/estimate.ipynb
              - analysis/sweep.ipynb
              - analysis/many_runs/executors.ipynb
              - analysis/resolution.ipynb
              - analysis/consensus.ipynb
              - analysis/significance.ipynb
              - analysis/compare.ipynb
              - analysis/dynamics.ipynb
              - analysis/roles.ipynb
              - model/events.ipynb
          - manual/exploring.ipynb
          - section: Draw figures
            href: manual/figures.ipynb
            contents:
              - plot/package.ipynb
              - widgets/package.ipynb
          - section: Read, save and share a result
            href: manual/results.ipynb
            contents:
              - model/partition.ipynb
              - model/hierarchy.ipynb
              - model/labels.ipynb
              - io/save.ipynb
              - viewer/page.ipynb
              - io/write.ipynb
          - section: The command line
            href: cli/package.ipynb
            contents:
              - cli/infer.ipynb
              - cli/detect.ipynb
              - cli/sweep.ipynb
              - cli/info.ipynb
              - cli/score.ipynb
              - cli/convert.ipynb
      - section: Reference
        contents:
          - manual/glossary.ipynb
          - manual/formats.ipynb
          - manual/limits.ipynb
          - manual/benchmarks.ipynb
          - manual/references.ipynb
      - section: Development
        contents:
          - manual/contributing.ipynb
          - section: Internals
            href: manual/architecture.ipynb
            contents:
              - section: The package
                contents:
                  - package.ipynb
                  - errors.ipynb
                  - progress.ipynb
                  - compiling.ipynb
                  - cores.ipynb
                  - threads.ipynb
              - section: Networks
                contents:
                  - model/network.ipynb
                  - model/names.ipynb
                  - model/guesses.ipynb
                  - model/store.ipynb
                  - model/run_lengths.ipynb
                  - model/edges.ipynb
                  - model/edgelist.ipynb
                  - model/build.ipynb
                  - model/matrices.ipynb
                  - datasets/loaders.ipynb
                  - datasets/download.ipynb
              - section: The model
                contents:
                  - model/coupling_rules.ipynb
                  - model/interlayer.ipynb
                  - model/idle.ipynb
              - section: From a method to labels
                contents:
                  - solvers/methods.ipynb
                  - solvers/problem.ipynb
                  - solvers/door.ipynb
                  - solvers/nested.ipynb
              - section: The engine
                contents:
                  - solvers/engine/leiden.ipynb
                  - solvers/engine/graph.ipynb
                  - solvers/engine/gain.ipynb
                  - solvers/engine/move.ipynb
                  - solvers/engine/candidates.ipynb
                  - solvers/engine/totals.ipynb
                  - solvers/engine/aggregate.ipynb
                  - solvers/engine/regions.ipynb
                  - solvers/engine/pieces.ipynb
                  - solvers/engine/tuning.ipynb
              - section: The search
                contents:
                  - solvers/search/loop.ipynb
                  - solvers/search/starts.ipynb
                  - solvers/search/perturbations.ipynb
                  - solvers/search/distortions.ipynb
                  - solvers/search/recombination.ipynb
                  - solvers/search/scramble.ipynb
                  - solvers/search/matching.ipynb
                  - solvers/search/limits.ipynb
                  - solvers/search/packing.ipynb
              - section: Choosing for the user
                contents:
                  - analysis/validation/judge.ipynb
                  - analysis/validation/folds.ipynb
                  - analysis/validation/evidence.ipynb
                  - analysis/validation/independence.ipynb
                  - analysis/parameters/choosing.ipynb
                  - analysis/parameters/weighing.ipynb
                  - analysis/parameters/search.ipynb
                  - analysis/scales/regrouping.ipynb
                  - analysis/parameters/by_beliefs.ipynb
                  - analysis/parameters/domains.ipynb
                  - analysis/parameters/for_cohort.ipynb
                  - analysis/parameters/explaining.ipynb
                  - analysis/parameters/group_count.ipynb
                  - solvers/block_model.ipynb
                  - solvers/model_graph.ipynb
                  - solvers/engine/messages.ipynb
              - section: Other solvers
                contents:
                  - model/split.ipynb
                  - solvers/bisection.ipynb
                  - solvers/lanczos.ipynb
                  - solvers/baselines.ipynb
              - section: Results and their analysis
                contents:
                  - model/summary.ipynb
                  - model/node_labels.ipynb
                  - analysis/many_runs/batches.ipynb
                  - analysis/many_runs/checkpoint.ipynb
                  - analysis/null_networks/surrogates.ipynb
                  - analysis/null_networks/rewiring.ipynb
                  - analysis/null_networks/reweighting.ipynb
                  - analysis/null_networks/phases.ipynb
                  - analysis/null_networks/rotations.ipynb
                  - analysis/null_networks/null_choice.ipynb
                  - analysis/scales/envelope.ipynb
                  - analysis/layers/residuals.ipynb
                  - analysis/layers/changes.ipynb
                  - analysis/layers/kinship.ipynb
                  - analysis/movement/compared.ipynb
                  - analysis/movement/spells.ipynb
                  - analysis/movement/chances.ipynb
                  - analysis/movement/ensembles.ipynb
              - section: Pictures
                contents:
                  - plot/membership.ipynb
                  - plot/rows.ipynb
                  - plot/graphs.ipynb
                  - plot/layout.ipynb
                  - plot/flows.ipynb
                  - plot/allegiances.ipynb
                  - plot/levels.ipynb
                  - plot/likeness.ipynb
                  - plot/domain_map.ipynb
                  - plot/matrix.ipynb
                  - plot/splits.ipynb
                  - plot/spectrum.ipynb
                  - plot/heat_maps.ipynb
                  - plot/scores.ipynb
                  - plot/frame.ipynb
                  - plot/scales.ipynb
                  - plot/scalp_maps.ipynb
                  - plot/colours.ipynb
                  - plot/fading.ipynb
                  - plot/naming.ipynb
              - section: Widgets
                contents:
                  - widgets/explorer.ipynb
                  - widgets/live.ipynb
                  - widgets/stills.ipynb
                  - viewer/scene.ipynb
                  - viewer/source.ipynb
                  - widgets/stepper.ipynb
                  - widgets/terms.ipynb
                  - widgets/controls.ipynb
                  - widgets/atlas.ipynb
                  - widgets/panel.ipynb
              - section: Commands
                contents:
                  - cli/inputs.ipynb
                  - cli/outputs.ipynb
                  - cli/arguments.ipynb
                  - cli/messages.ipynb
              - section: Reading and saving
                contents:
                  - io/read.ipynb
                  - io/folder.ipynb
                  - io/mne_recordings.ipynb
                  - io/sliding_windows.ipynb
                  - model/signals.ipynb
                  - model/tissue.ipynb
                  - io/migrations.ipynb
                  - io/saved_values.ipynb
                  - io/saved_dtypes.ipynb
                  - io/read_partition.ipynb
                  - io/safe_writing.ipynb
              - section: File formats
                contents:
                  - io/formats/catalogue.ipynb
                  - io/formats/edge_table.ipynb
                  - io/formats/contact_list.ipynb
                  - io/formats/matrix.ipynb
                  - io/formats/excel.ipynb
                  - io/formats/parquet.ipynb
                  - io/formats/comune.ipynb
                  - io/formats/muxviz.ipynb
                  - io/formats/konect.ipynb
                  - io/formats/multinet.ipynb
                  - io/formats/infomap.ipynb
                  - io/formats/pajek.ipynb
                  - io/formats/ucinet.ipynb
                  - io/formats/matlab.ipynb
                  - io/formats/numpy.ipynb
                  - io/formats/matrix_market.ipynb
                  - io/formats/graphml.ipynb
                  - io/formats/gexf.ipynb
                  - io/formats/gml.ipynb
              - section: From a file to a network
                contents:
                  - io/assembly/options.ipynb
                  - io/assembly/edge_columns.ipynb
                  - io/assembly/typed_tables.ipynb
                  - io/assembly/column_roles.ipynb
                  - io/assembly/column_contents.ipynb
                  - io/assembly/time_windows.ipynb
                  - io/assembly/window_choice.ipynb
                  - io/assembly/joined_layers.ipynb
                  - io/assembly/numbered_ties.ipynb
                  - io/assembly/time_spans.ipynb
                  - io/assembly/named_arrays.ipynb
                  - io/assembly/attributed_graphs.ipynb
                  - io/assembly/listed_edges.ipynb
                  - io/assembly/partition_graphs.ipynb
              - section: Text
                contents:
                  - io/text/unpacking.ipynb
                  - io/text/encoding.ipynb
                  - io/text/lines.ipynb
                  - io/text/tables.ipynb
                  - io/text/names.ipynb
                  - io/text/numbers.ipynb
                  - io/text/dates.ipynb
                  - io/text/workbooks.ipynb
                  - io/text/writing_tables.ipynb

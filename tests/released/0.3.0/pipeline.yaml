build-matrices: {annotations: genes.tsv, ontology: terms.obo}
tune: {validation: truth.gmt, k: 4, alpha: [1, 3], beta: 10, z: 1, repeats: 2, jobs: 1}
evaluate: {reference: truth.gmt}
enrich-export: {gene-sets: truth.gmt}
candidates: {reference: truth.gmt, top: 2}

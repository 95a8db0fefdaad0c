# One of the generated problems. For another, add --set problem=../problems/generated/NAME.yaml --set name=NAME
problem: ../problems/generated/reliability_20.yaml
trials: 20
seed: 1

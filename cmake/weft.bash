source <(weft completion bash)

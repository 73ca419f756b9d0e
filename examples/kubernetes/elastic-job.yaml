# Three pods with two ranks each, which meet in Redis. A pod that is restarted joins the running job again.
# See README.md beside this file.
apiVersion: batch/v1
kind: Job
metadata:
  name: train
spec:
  # With no `completions`, a pod that fails or is evicted is replaced until one has succeeded.
  # This is the upper end of --nnodes. From three pods on, those that remain outnumber one that vanishes.
  parallelism: 3
  backoffLimit: 20
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: train
          image: train:latest
          imagePullPolicy: IfNotPresent
          command: [node_modules/.bin/allranks, run]
          args:
            - --nnodes=2:3
            - --nproc-per-node=2
            - --rdzv-id=$(JOB_ID)
            - --replace=10
            - train.js
          env:
            - name: JOB_ID
              valueFrom:
                fieldRef:
                  fieldPath: metadata.labels['batch.kubernetes.io/controller-uid']
            - name: ALLRANKS_STORE
              valueFrom:
                secretKeyRef:
                  name: train
                  key: store
            - name: ALLRANKS_SECRET
              valueFrom:
                secretKeyRef:
                  name: train
                  key: secret
          resources:
            requests:
              cpu: 2
